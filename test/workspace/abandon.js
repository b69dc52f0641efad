// Hides the unstaged changes of the repository it is started in, and dies.
import { enterRepository } from '../../dist/daemon/git/repository.js';
import { readStatus } from '../../dist/daemon/git/status.js';
import { openGuard } from '../../dist/daemon/workspace/in-place/workspace.js';

const { signal } = new AbortController();
const caller = { cwd: process.cwd(), env: process.env, umask: 0o022, signal, notify() {} };
const context = await enterRepository(caller);
await (await openGuard(context)).hide(await readStatus(context));
process.kill(process.pid, 'SIGKILL');
