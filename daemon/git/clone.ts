import fs from 'node:fs';
import { patchEnvironment, type Environment, type RunContext } from '../system/context.js';
import { HookdError } from '../system/errors.js';
import { textIfPresent } from '../system/reading.js';
import { git, tryGit, withoutRepositoryVariables } from './run.js';

const REMOTE = { mayPrompt: true };

/** With a ref to fetch into, git also brings the commit's tags, from which builds take their version. */
const FETCHED = 'refs/hookd/rev';

/** Check out `rev` of `url`, with its submodules, in the empty `folder`. */
export async function cloneInto(
  caller: RunContext,
  folder: string,
  { url, rev }: { url: string; rev: string },
): Promise<void> {
  const context = { ...caller, cwd: folder, env: forOtherRepositories(caller.env) };
  const commit = (await fetchShallow(context, url, rev)) ?? (await fetchWhole(context, url, rev));
  await git(context, ['checkout', '--quiet', '--detach', commit, '--']);
  if (!fs.existsSync(`${folder}/.gitmodules`)) return;

  const update = ['submodule', 'update', '--quiet', '--init', '--recursive'];
  if ((await tryGit(context, [...update, '--depth=1'], REMOTE)).exitCode === 0) return;
  // The server would not give a lone commit. Start again, or the clones would stay shallow.
  await tryGit(context, ['submodule', 'deinit', '--quiet', '--force', '--all']);
  await fs.promises.rm(`${folder}/.git/modules`, { recursive: true, force: true });
  await git(context, [...update, '--no-recommend-shallow'], {
    ...REMOTE,
    remedy: `Check that you can reach the submodules of ${withoutPassword(url)}.`,
  });
}

/** hookd 0.1 fetched a tag's commit without the tag. Give it back to a copy of such a clone. */
export async function restoreTag(caller: RunContext, folder: string): Promise<void> {
  const fetched = textIfPresent(`${folder}/.git/FETCH_HEAD`);
  const [, id, tag] = /^(\w+)\t\ttag '(.+)' of /.exec(fetched) ?? [];
  if (!id || fs.existsSync(`${folder}/.git/refs/tags/${tag}`)) return;
  const context = { ...caller, cwd: folder, env: forOtherRepositories(caller.env) };
  await tryGit(context, ['update-ref', `refs/tags/${tag}`, id]);
}

/**
 * For git run on anything but the user's repository, by hookd or by an installer. SSH, proxy and
 * `-c` settings are kept; the user's hooks, templates and line-ending conversion are not.
 */
export function forOtherRepositories(env: Environment): Environment {
  const settings = "'core.hooksPath=/dev/null' 'core.autocrlf=false' 'core.fsmonitor='";
  return patchEnvironment(withoutRepositoryVariables(env), {
    GIT_CONFIG_PARAMETERS: `${env.GIT_CONFIG_PARAMETERS ?? ''} ${settings}`.trim(),
    GIT_TEMPLATE_DIR: '',
  });
}

/** For messages, which also reach the log and the history. */
export function withoutPassword(text: string): string {
  return text.replace(/(\b(?:https?|ftps?):\/\/)[^/@\s]+@/g, '$1');
}

async function fetchShallow(
  context: RunContext,
  url: string,
  rev: string,
): Promise<string | undefined> {
  // `fetch` would read these as the syntax of a refspec.
  if (/^[+^]|[:*]/.test(rev)) return undefined;
  await git(context, ['init', '--quiet']);
  await git(context, ['remote', 'add', '--', 'origin', url]);
  const fetch = ['-c', 'protocol.version=2', '-c', 'maintenance.auto=false', 'fetch', '--quiet'];
  const { exitCode } = await tryGit(
    context,
    [...fetch, '--depth=1', '--', 'origin', `${rev}:${FETCHED}`],
    REMOTE,
  );
  return exitCode === 0 ? FETCHED : undefined;
}

// For abbreviated ids, servers that refuse shallow fetches, and the other object format.
async function fetchWhole(context: RunContext, url: string, rev: string): Promise<string> {
  const shown = withoutPassword(url);
  await fs.promises.rm(`${context.cwd}/.git`, { recursive: true, force: true });
  const clone = ['clone', '--quiet', '--no-checkout', '--origin=origin', '--', url, '.'];
  const { exitCode, stderr } = await tryGit(context, clone, REMOTE);
  if (exitCode !== 0) {
    throw new HookdError(`Could not clone ${shown}:\n${withoutPassword(`${stderr}`.trim())}`, {
      remedy: 'Check the `repo` address, your network, and that git can reach it.',
    });
  }
  for (const name of [rev, `origin/${rev}`]) {
    const verify = ['rev-parse', '--quiet', '--verify', '--end-of-options', `${name}^{commit}`];
    const found = await tryGit(context, verify);
    if (found.exitCode === 0) return found.stdout.toString().trim();
  }
  throw new HookdError(`${shown} has no tag, branch or commit named \`${rev}\`.`, {
    remedy: 'Correct `rev` in the config, or run `hookd autoupdate`.',
  });
}
