// Hides the unstaged changes of the repository it is started in, and dies.
import { enterRepository } from '../../dist/daemon/git/repository.js';
import { hidden } from './open.js';

const { signal } = new AbortController();
const caller = { cwd: process.cwd(), env: process.env, umask: 0o022, signal, notify() {} };
const context = await enterRepository(caller);
await hidden(context);
process.kill(process.pid, 'SIGKILL');
