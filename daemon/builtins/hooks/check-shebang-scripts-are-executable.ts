import { executableBits } from '../../git/queries.js';
import { pathsByShebang, shellWord } from '../shebangs.js';
import type { Task } from '../task.js';

export default async function checkShebangScriptsAreExecutable(task: Task): Promise<void> {
  const scripts = pathsByShebang(task, true);
  if (scripts.length === 0) return;
  const message = 'has a shebang but is not marked executable!';
  for (const [path, executable] of await executableBits(task.context, scripts)) {
    if (executable) continue;
    task.report.fail(
      `${path}: ${message}\n` +
        `  If it is supposed to be executable, try: \`chmod +x ${shellWord(path)}\`\n` +
        `  If on Windows, you may also need to: \`git add --chmod=+x ${shellWord(path)}\`\n` +
        '  If it is not supposed to be executable, double-check its shebang is wanted.\n\n',
      { path, message, line: 1 },
    );
  }
}
