import type { RepoContext } from '../git/repository.js';
import { HookdError, UsageError } from '../system/errors.js';
import { parseArguments } from './arguments.js';
import { UnsupportedInput, InputFile, type BuiltinFile } from './input-file.js';
import { Report, type BuiltinResult } from './report.js';
import { BUILTINS, type Builtin } from './table.js';
import type { Hook, Task } from './task.js';

export type { BuiltinFile, BuiltinResult };

/** Plain data, like the result: both cross to a worker thread. */
export interface BuiltinRequest {
  id: string;
  args: readonly string[];
  /** `env` is the step's, with the `PRE_COMMIT_*` variables of the event. */
  context: Omit<RepoContext, 'signal' | 'notify'>;
  files: readonly BuiltinFile[];
  /** Staged paths that HEAD lacks, relative to `cwd`, if known. Git is asked less with it. */
  added?: readonly string[];
  /** It runs in place of the pre-commit-hooks original, to which it may hand the work back. */
  standIn: boolean;
}

const loaded = new Map<string, Hook>();
const NEVER_ABORTED = new AbortController().signal;

/** Run one built-in hook. It changes nothing: fixes come back as bytes. */
export async function runBuiltin(request: BuiltinRequest): Promise<BuiltinResult> {
  const { id } = request;
  const builtin = BUILTINS.get(id);
  if (!builtin) throw new HookdError(`There is no built-in hook named ${id}.`);
  const hook = loaded.get(id) ?? (await load(id));
  const report = new Report(request.standIn);
  try {
    await hook(makeTask(request, builtin, report));
  } catch (error) {
    if (error instanceof UnsupportedInput && request.standIn) {
      return { ...new Report(true).result(), exitCode: 1, declined: error.message };
    }
    if (!(error instanceof HookdError)) throw error;
    report.print(`${id}: error: ${[error.message, error.remedy ?? ''].join('\n').trim()}\n`);
    report.exitCode = error instanceof UsageError ? 2 : 1;
  }
  return report.result();
}

/** Import these hooks now, so that the first commit does not have to. */
export async function loadBuiltins(ids: readonly string[]): Promise<void> {
  await Promise.all(ids.filter((id) => BUILTINS.has(id)).map(load));
}

async function load(id: string): Promise<Hook> {
  const module = (await import(`./hooks/${id}.js`)) as { default: Hook };
  loaded.set(id, module.default);
  return module.default;
}

function makeTask(request: BuiltinRequest, builtin: Builtin, report: Report): Task {
  const { context, standIn, added } = request;
  const entry = builtin.operands === 'entry' ? request.args.slice(0, 1) : [];
  // The `fail` language has no use for arguments, and accepts any.
  const words = entry.length > 0 && !builtin.options ? [] : request.args.slice(entry.length);
  const args = parseArguments(words, builtin.options, standIn);
  args.positional.unshift(...entry);

  const named = builtin.operands ? [] : args.positional.map((path) => ({ path }));
  const files =
    named.length === 0
      ? request.files
      : [...new Map([...named, ...request.files].map((file) => [file.path, file])).values()];
  return {
    args,
    files: files.map((file) => new InputFile(file, context.cwd)),
    context: { ...context, signal: NEVER_ABORTED, notify: () => {} },
    added,
    standIn,
    report,
  };
}
