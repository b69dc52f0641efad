import path from 'node:path';
import { LRUCache } from 'lru-cache';
import { patchEnvironment, type Environment, type RunContext } from '../system/context.js';
import { HookdError } from '../system/errors.js';
import { Inputs, lstatOrNothing } from '../system/inputs.js';
import { upwardsFrom } from '../system/paths.js';
import { tryGit } from './run.js';

export interface Repository {
  /** The top of the work tree; in a bare repository, the git directory. */
  readonly root: string;
  /** This worktree's own git directory. */
  readonly gitDir: string;
  /** The git directory that all worktrees share. */
  readonly commonDir: string;
  readonly bare: boolean;
  readonly objectFormat: 'sha1' | 'sha256';
}

/** A context inside a repository: `cwd` is its root. */
export interface RepoContext extends RunContext {
  readonly repo: Repository;
  /** The index this run is about. During `commit -a` or `commit PATH` it is a lock file. */
  readonly indexFile: string;
}

export class NotARepository extends HookdError {}

export async function enterRepository(context: RunContext): Promise<RepoContext> {
  const repo = await findRepository(context);
  const env = variablesAtRoot(context, repo);
  const indexFile = path.resolve(repo.root, env.GIT_INDEX_FILE || path.join(repo.gitDir, 'index'));
  return { ...context, cwd: repo.root, env, repo, indexFile };
}

/** The context for a step that runs in `dir`, a folder relative to the root. */
export function inFolder(context: RepoContext, dir: string): RepoContext {
  if (dir === '') return context;
  // With GIT_DIR alone, git takes the current directory for the top of the work tree.
  const needsTree = context.env.GIT_DIR !== undefined && !context.repo.bare;
  const cwd = path.resolve(context.repo.root, dir);
  const env = patchEnvironment(context.env, {
    PWD: cwd,
    ...absoluteVariables(context.env, ['GIT_DIR', 'GIT_WORK_TREE'], context.repo.root),
    ...(needsTree && { GIT_WORK_TREE: context.repo.root }),
  });
  return { ...context, cwd, env };
}

const DISCOVERY_VARIABLES = [
  'GIT_DIR',
  'GIT_WORK_TREE',
  'GIT_COMMON_DIR',
  'GIT_CEILING_DIRECTORIES',
];
const known = new LRUCache<string, { repo: Repository; inputs: Inputs; mark: string }>({
  max: 256,
});

async function findRepository(context: RunContext): Promise<Repository> {
  const key = JSON.stringify([context.cwd, ...DISCOVERY_VARIABLES.map((n) => context.env[n])]);
  const cached = known.get(key);
  if (cached?.inputs.unchanged() && cached.mark === markOf(context.cwd)) return cached.repo;

  const mark = markOf(context.cwd);
  const repo = await askGit(context);
  const inputs = new Inputs();
  inputs.watch(path.join(repo.commonDir, 'config'));
  inputs.watch(path.join(repo.gitDir, 'config.worktree'));
  inputs.watch(path.join(repo.gitDir, 'commondir'));
  known.set(key, { repo, inputs, mark });
  return repo;
}

/** Changes when the nearest `.git` appears, goes or, being a file, points elsewhere. */
function markOf(cwd: string): string {
  for (const folder of upwardsFrom(cwd)) {
    const stat = lstatOrNothing(path.join(folder, '.git'));
    if (stat) return `${folder}:${stat.ino}:${stat.isDirectory() ? '' : stat.ctimeMs}`;
  }
  return '';
}

async function askGit(context: RunContext): Promise<Repository> {
  // `--show-toplevel` comes last because it fails where there is no work tree.
  const { stdout, stderr } = await tryGit(context, [
    ...['rev-parse', '--path-format=absolute', '--is-bare-repository', '--show-object-format'],
    ...['--git-dir', '--git-common-dir', '--show-toplevel'],
  ]);
  const [bare, format, gitDir, commonDir, root, ...rest] = stdout.toString().split('\n');
  if (bare?.startsWith('--')) {
    throw new HookdError('This git is too old for hookd.', {
      remedy: 'Install git 2.31 or later.',
    });
  }
  // git has no way to delimit these paths but by lines.
  if (rest.length > 1) {
    throw new HookdError(
      `The repository at ${JSON.stringify(context.cwd)} has a line break in its path.`,
      { remedy: 'Rename the folder that has it.' },
    );
  }
  if (!gitDir || !commonDir) {
    const said = stderr.toString().trim();
    const reason = /not a git repository/.test(said) ? '.' : `: ${said}`;
    throw new NotARepository(`${context.cwd} is not in a git repository${reason}`, {
      remedy: 'Change to one, or create one with `git init`.',
    });
  }
  // Inside `.git` itself, git names no work tree although there is one.
  const parent = bare === 'false' && path.basename(gitDir) === '.git' && path.dirname(gitDir);
  return {
    root: root || parent || gitDir,
    gitDir,
    commonDir,
    bare: !root && !parent,
    objectFormat: format === 'sha256' ? 'sha256' : 'sha1',
  };
}

/**
 * Git starts a hook at the root, and its variables are passed on just as they came. A relative
 * GIT_INDEX_FILE above all must stay so: made absolute, a hook's `git clone` would overwrite it.
 */
function variablesAtRoot({ cwd, env }: RunContext, repo: Repository): Environment {
  if (cwd === repo.root) return env;
  const names = ['GIT_DIR', 'GIT_WORK_TREE', 'GIT_COMMON_DIR', 'GIT_OBJECT_DIRECTORY'];
  return patchEnvironment(env, { PWD: repo.root, ...absoluteVariables(env, names, cwd) });
}

function absoluteVariables(env: Environment, names: readonly string[], base: string): Environment {
  return Object.fromEntries(
    names.flatMap((name) => (env[name] ? [[name, path.resolve(base, env[name])]] : [])),
  );
}
