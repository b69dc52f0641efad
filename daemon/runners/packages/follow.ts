import { patchEnvironment, type EnvironmentPatch, type RunContext } from '../../system/context.js';
import { quoteWord } from '../shell-words.js';
import { simpleCommand } from '../tools/shell.js';
import type { PackageManagers } from './ask.js';
import type { RecordedCall } from './record.js';
import { managerCallOf, type ManagerCall } from './words.js';

export interface Command {
  context: RunContext;
  argv: readonly string[];
}

/** Stands for the file names while the manager is asked, so that one answer serves every commit. */
const FILES = 'hookd-file-names';

/** Scripts that call each other without end are left to the manager. */
const DEEPEST = 8;
/** A line is one argument, which Linux caps at 128 KiB. */
const LONGEST_LINE_BYTES = 120 * 1024;

/**
 * The command that a package manager would end up running, with its folder and variables. Any other
 * command is returned as it came. So is one that cannot be followed, with the reason.
 */
export async function followPackageManager(
  managers: PackageManagers,
  command: Command,
  terminal: boolean,
  depth = 0,
): Promise<Command & { reason?: string }> {
  const call = managerCallOf(simpleCommand(command.argv));
  if (!call || depth > DEEPEST || process.platform === 'win32') return command;
  const { context } = command;
  if (Object.keys(context.env).some((name) => /^BASH_(?:ENV$|FUNC_(?:p?np[mx]|yarn))/.test(name))) {
    return { ...command, reason: `bash may have a function called ${call.prefix[0]}` };
  }
  const [flags, files] = splitOffFiles(call);
  const args = files.length > 0 ? [...flags, FILES] : flags;
  const calls = await managers.ask(context, { ...call, args }, terminal);
  if ('reason' in calls) return { ...command, ...calls };
  if (files.length > 0 && !calls.some(({ line }) => line.includes(FILES))) {
    return {
      ...command,
      reason: `${call.manager} takes an argument for its own: put \`--\` first`,
    };
  }

  const { cwd, variables, line } = inSequence(calls.map((each) => withFiles(each, files)));
  if (Buffer.byteLength(line) > LONGEST_LINE_BYTES) {
    return { ...command, reason: 'there are too many files for one shell line' };
  }
  const env = patchEnvironment(context.env, variables);
  const followed = { context: { ...context, cwd, env }, argv: ['sh', '-c', line] };
  return followPackageManager(managers, followed, terminal, depth + 1);
}

/** pnpm can be set to install before it runs a script, which only a run that the user asked for may do. */
export function withoutInstalling({ context, argv }: Command): Command {
  const isPnpm = managerCallOf(simpleCommand(argv))?.manager === 'pnpm';
  const off = {
    npm_config_verify_deps_before_run: 'false',
    pnpm_config_verify_deps_before_run: 'false',
  };
  return { context: isPnpm ? { ...context, env: { ...context.env, ...off } } : context, argv };
}

/** No manager looks at the words after the last flag. */
function splitOffFiles({ args }: ManagerCall): [string[], string[]] {
  const count = args.findLastIndex((word) => word.startsWith('-')) + 1;
  return [args.slice(0, count), args.slice(count)];
}

function withFiles({ cwd, variables, line }: RecordedCall, files: string[]): RecordedCall {
  const inLine = (text: string): string =>
    text.replace(new RegExp(`(["']?)${FILES}\\1`), () => files.map(quoteWord).join(' '));
  // Yarn 1 lists its arguments as JSON.
  const inList = (text: string): string =>
    text.replace(`"${FILES}"`, () => JSON.stringify(files).slice(1, -1));
  const filled = Object.entries(variables).map(([name, value]) => [
    name,
    value && (name === 'npm_config_argv' ? inList(value) : inLine(value)),
  ]);
  return { cwd, variables: Object.fromEntries(filled) as EnvironmentPatch, line: inLine(line) };
}

/** A script with its `pre` and `post` scripts as one line, each in its own shell. */
function inSequence(calls: readonly RecordedCall[]): RecordedCall {
  const first = calls[0] as RecordedCall;
  if (calls.length === 1) return first;
  const lines = calls.map(({ variables, line }) => {
    const own = Object.entries(variables)
      .filter(([name, value]) => /^\w+$/.test(name) && value !== first.variables[name])
      .map(([name, value = '']) => `${name}=${quoteWord(value)}`);
    return [...own, 'sh', '-c', quoteWord(line)].join(' ');
  });
  return { ...first, line: lines.join(' && ') };
}
