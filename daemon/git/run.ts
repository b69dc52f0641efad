import { patchEnvironment, type Environment, type RunContext } from '../system/context.js';
import { HookdError } from '../system/errors.js';
import { spawn, type SpawnResult } from '../system/process/spawn.js';

export interface GitOptions {
  input?: Uint8Array | string;
  /** What the user can do if the command fails. */
  remedy?: string;
  /** The command's pathspecs are patterns. By default they are file names. */
  globs?: boolean;
  /** The command reaches a server, and may ask for a password on the caller's terminal. */
  mayPrompt?: boolean;
}

export class GitError extends HookdError {}

/** Run git and return its stdout. Any exit code but 0 is an error that quotes git. */
export async function git(
  context: RunContext,
  args: readonly string[],
  options: GitOptions = {},
): Promise<Buffer> {
  const result = await tryGit(context, args, options);
  if (result.exitCode === 0) return result.stdout;
  const command = args.find((arg, index) => !arg.startsWith('-') && args[index - 1] !== '-c');
  const said = result.stderr.toString().trim() || `exit code ${result.exitCode}`;
  throw new GitError(`\`git ${command}\` failed: ${said}`, { remedy: options.remedy });
}

/** Run git, leaving the exit code to the caller. */
export function tryGit(
  context: RunContext,
  args: readonly string[],
  options: GitOptions = {},
): Promise<SpawnResult> {
  const env = patchEnvironment(context.env, {
    // The caller's own settings for pathspecs must not change what ours mean.
    GIT_LITERAL_PATHSPECS: options.globs ? undefined : '1',
    GIT_GLOB_PATHSPECS: undefined,
    GIT_NOGLOB_PATHSPECS: undefined,
    GIT_ICASE_PATHSPECS: undefined,
    // A command that only reads must not rewrite the index or compete for its lock.
    GIT_OPTIONAL_LOCKS: '0',
    // In a run that a hook started, this names the log that is for hooks' own commands.
    GIT_TRACE2: undefined,
  });
  const terminal = options.mayPrompt ? context.terminal : undefined;
  return spawn({ ...context, env, terminal }, ['git', ...args], { input: options.input });
}

/** The fields of `-z` output. `latin1` keeps every byte of a name. */
export function splitNul(output: Buffer, encoding: BufferEncoding = 'utf8'): string[] {
  return output.toString(encoding).split('\0').slice(0, -1);
}

// What `git rev-parse --local-env-vars` lists, less the ones that carry `-c` settings.
const REPOSITORY_VARIABLES = [
  'GIT_ALTERNATE_OBJECT_DIRECTORIES',
  'GIT_COMMON_DIR',
  'GIT_CONFIG',
  'GIT_DIR',
  'GIT_GRAFT_FILE',
  'GIT_IMPLICIT_WORK_TREE',
  'GIT_INDEX_FILE',
  'GIT_INTERNAL_SUPER_PREFIX',
  'GIT_NAMESPACE',
  'GIT_NO_REPLACE_OBJECTS',
  'GIT_OBJECT_DIRECTORY',
  'GIT_PREFIX',
  'GIT_QUARANTINE_PATH',
  'GIT_REPLACE_REF_BASE',
  'GIT_SHALLOW_FILE',
  'GIT_WORK_TREE',
];

/** For work on another repository (a clone, pip, npm), which would otherwise act on the user's. */
export function withoutRepositoryVariables(env: Environment): Environment {
  return patchEnvironment(env, Object.fromEntries(REPOSITORY_VARIABLES.map((n) => [n, undefined])));
}
