import { executableBits } from '../../git/queries.js';
import { gitSetting } from '../../git/settings.js';
import { pathsByShebang, shellWord } from '../shebangs.js';
import type { Task } from '../task.js';

export default async function checkExecutablesHaveShebangs(task: Task): Promise<void> {
  let paths = pathsByShebang(task, false);
  if (paths.length === 0) return;
  // Where the file system's executable bit means nothing, the index has the one that counts.
  if ((await gitSetting(task.context, 'core.filemode'))?.value === 'false') {
    const bits = await executableBits(task.context, paths);
    paths = [...bits.keys()].filter((path) => bits.get(path));
  }
  const message = 'marked executable but has no (or invalid) shebang!';
  for (const path of paths) {
    task.report.fail(
      `${path}: ${message}\n` +
        `  If it isn't supposed to be executable, try: \`chmod -x ${shellWord(path)}\`\n` +
        `  If on Windows, you may also need to: \`git add --chmod=-x ${shellWord(path)}\`\n` +
        '  If it is supposed to be executable, double-check its shebang.\n',
      { path, message, line: 1 },
    );
  }
}
