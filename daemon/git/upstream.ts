// Git on hook repositories, to learn which revisions they offer.

import path from 'node:path';
import { patchEnvironment, type RunContext } from '../system/context.js';
import { HookdError } from '../system/errors.js';
import { forOtherRepositories, withoutPassword } from './clone.js';
import { git, splitNul, tryGit } from './run.js';

export interface Tag {
  name: string;
  commit: string;
  /** When it was made, or for a lightweight tag its commit, in milliseconds. */
  time: number;
}

/** A repository's history and tags, without its files. */
export class Upstream {
  readonly #context: RunContext;

  private constructor(context: RunContext) {
    this.#context = context;
  }

  /** Fetch into `folder`, which is empty. */
  static async fetch(caller: RunContext, url: string, folder: string): Promise<Upstream> {
    const context = elsewhere(caller, folder);
    await reach(context, url, ['clone', '--quiet', '--bare', '--filter=blob:none', '--', url, '.']);
    // Named outright, since `safe.bareRepository` may forbid finding it.
    return new Upstream({ ...context, env: patchEnvironment(context.env, { GIT_DIR: folder }) });
  }

  /** The newest first. Those that name no commit are left out. */
  async tags(): Promise<Tag[]> {
    const fields = ['refname:strip=2', 'creatordate:unix', 'objectname', '*objectname'];
    const format = `--format=${fields.map((field) => `%(${field})`).join(' ')}`;
    const order = ['--sort=-version:refname', '--sort=-creatordate'];
    const listed = await git(this.#context, ['for-each-ref', ...order, format, 'refs/tags']);
    return listed
      .toString()
      .split('\n')
      .flatMap((line) => {
        const [name, seconds, object, target] = line.split(' ');
        if (!name || !seconds || !object) return [];
        return { name, commit: target || object, time: Number(seconds) * 1000 };
      });
  }

  /** The tag nearest to HEAD in its history, or with `exact` on it, other than those `barred`. */
  async describe(barred: readonly string[], exact: boolean): Promise<string | undefined> {
    const exclusions = barred.map((name) => `--exclude=${name}`);
    const args = ['describe', '--tags', exact ? '--exact-match' : '--abbrev=0', ...exclusions];
    return this.#answer([...args, 'HEAD']);
  }

  async commit(rev: string): Promise<{ id: string; time: number } | undefined> {
    const args = ['rev-list', '-1', '--timestamp', '--end-of-options', `${rev}^{commit}`, '--'];
    const [seconds, id] = (await this.#answer(args))?.split(' ') ?? [];
    return id ? { id, time: Number(seconds) * 1000 } : undefined;
  }

  /** Whether HEAD or a tag leads to it. Asking for the commit itself could fetch it from a fork. */
  async reaches(id: string): Promise<boolean> {
    const history = await this.#answer(['rev-list', '--ignore-missing', '--tags', 'HEAD', '--']);
    return history?.includes(id.toLowerCase()) ?? false;
  }

  async read(commit: string, file: string): Promise<Buffer | undefined> {
    // The clone has no files, so this fetches one.
    const result = await tryGit(this.#context, ['cat-file', 'blob', `${commit}:${file}`], {
      mayPrompt: true,
    });
    return result.exitCode === 0 ? result.stdout : undefined;
  }

  async #answer(args: readonly string[]): Promise<string | undefined> {
    const { exitCode, stdout } = await tryGit(this.#context, args);
    return exitCode === 0 ? stdout.toString().trim() : undefined;
  }
}

export async function remoteHead(caller: RunContext, url: string): Promise<string> {
  const id = await remoteCommit(caller, url, 'HEAD');
  if (id) return id;
  throw new HookdError(`${withoutPassword(url)} has no commit on its default branch.`, {
    remedy: 'Commit the hooks, or name a branch with --ref.',
  });
}

/** What a branch, a tag or HEAD stands for there now. A branch wins, as in `git clone --branch`. */
export async function remoteCommit(
  caller: RunContext,
  url: string,
  ref: string,
): Promise<string | undefined> {
  const names = [`refs/heads/${ref}`, `refs/tags/${ref}^{}`, `refs/tags/${ref}`, ref];
  const listed = await reach(elsewhere(caller, caller.cwd), url, [
    'ls-remote',
    '--',
    url,
    ...names,
  ]);
  const refs = listed.split('\n').map((line) => line.split('\t'));
  return names.flatMap((name) => refs.find(([, found]) => found === name)?.[0] ?? [])[0];
}

/**
 * If the work tree at `tree` has changes to tracked files, commit them to a copy in the empty
 * `folder` and return that commit. The original is not written to.
 */
export async function snapshot(
  caller: RunContext,
  tree: string,
  folder: string,
): Promise<string | undefined> {
  const original = elsewhere(caller, tree);
  const status = await tryGit(original, ['status', '--porcelain', '--untracked-files=no']);
  if (status.exitCode !== 0 || status.stdout.length === 0) return undefined;

  await git(original, ['clone', '--quiet', '--no-checkout', '--', tree, folder]);
  const who = { NAME: 'hookd', EMAIL: 'hookd@localhost' };
  const identity = Object.entries(who).flatMap(([key, value]) => [
    [`GIT_AUTHOR_${key}`, value],
    [`GIT_COMMITTER_${key}`, value],
  ]);
  const redirect = { GIT_DIR: path.join(folder, '.git'), GIT_WORK_TREE: tree };
  const env = patchEnvironment(original.env, { ...Object.fromEntries(identity), ...redirect });
  const copy = { ...original, env };
  await git(copy, ['read-tree', 'HEAD']);
  const tracked = await Promise.all([copy, original].map((at) => git(at, ['ls-files', '-z'])));
  const input = [...new Set(tracked.flatMap((output) => splitNul(output)))]
    .map((name) => `${name}\0`)
    .join('');
  await git(copy, ['update-index', '--add', '--remove', '--replace', '-z', '--stdin'], { input });
  const content = `${await git(copy, ['write-tree'])}`.trim();
  const args = ['commit-tree', '--no-gpg-sign', '-p', 'HEAD', '-m', 'Uncommitted changes', content];
  const commit = `${await git(copy, args)}`.trim();
  await git(copy, ['update-ref', 'HEAD', commit]);
  return commit;
}

function elsewhere(caller: RunContext, cwd: string): RunContext {
  return { ...caller, cwd, env: forOtherRepositories(caller.env) };
}

async function reach(context: RunContext, url: string, args: readonly string[]): Promise<string> {
  const { exitCode, stdout, stderr } = await tryGit(context, args, { mayPrompt: true });
  if (exitCode === 0) return stdout.toString();
  throw new HookdError(withoutPassword(`Could not reach ${url}:\n${stderr.toString().trim()}`), {
    remedy: 'Check the address, your network, and that git can reach it.',
  });
}
