import { UsageError } from '../../system/errors.js';
import { InputFile } from '../input-file.js';
import type { Task } from '../task.js';

const USUAL_TYPES = 'build chore ci docs feat fix perf refactor revert style test'.split(' ');

export default function checkConventionalCommit({ args, context, report }: Task): void {
  const [path] = args.positional;
  if (!path) throw new UsageError('the file that holds the commit message is not named');
  const types = args.has('--allowed-types') ? args.all('--allowed-types') : USUAL_TYPES;
  report.each([new InputFile({ path }, context.cwd)], (file) => {
    const lines = Buffer.from(file.text(), 'latin1').toString().split(/\r?\n/);
    const title = lines.find((line) => !line.startsWith('#')) ?? '';
    const message = faultOf(title, types);
    if (message) report.fail(`${message}\n`, { path, message });
  });
}

function faultOf(title: string, types: readonly string[]): string | undefined {
  if (/^(fixup|squash|amend)! /.test(title)) return undefined;
  const [, type = '', scope = '', rest = ''] = /^([^:(]*?)(\([^:]*?)?!*(:.*|)$/s.exec(title) ?? [];
  if (type === '') return 'Missing commit type. Write the title as `type(scope): description`.';
  if (!types.includes(type)) {
    return `Invalid commit type: '${type}'. Use one of: ${types.join(', ')}.`;
  }
  if (!/^(\([^()]+\))?$/.test(scope)) {
    return `Invalid scope: '${scope}'. Write it as in \`${type}(parser):\`.`;
  }
  return /^: ./s.test(rest) ? undefined : 'Missing description. It follows a colon and a space.';
}
