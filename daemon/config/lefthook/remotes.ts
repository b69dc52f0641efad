// A remote's ref may move, and clones are shared and never change. So each repository notes the
// commit that it last saw the ref at, and uses the clone of that.

import fs from 'node:fs';
import path from 'node:path';
import type { Remote } from '../../../api-schema/config/lefthook.js';
import type { RepoContext } from '../../git/repository.js';
import { remoteCommit } from '../../git/upstream.js';
import { cloneAt, locateSource, type Source } from '../../store/clones.js';
import { entryKey } from '../../store/entries.js';
import { parseDuration } from '../../system/duration.js';
import { errorMessage, HookdError } from '../../system/errors.js';
import type { ReadRequest } from '../format.js';
import { isOn } from './document.js';
import { placeOf } from './places.js';

const FORMAT = 1;

interface Pin {
  rev: string;
  checkedAt: number;
}

/** The folder that holds the remote. The network is needed only the first time. */
export async function cloneRemote(
  { context, inputs, warn }: ReadRequest,
  remote: Remote,
): Promise<string> {
  if (intervalOf(remote) === undefined) {
    const problem = 'ignored. Use always, never, or a duration such as 24h.';
    warn(placeOf(remote, 'refetch_frequency').say(problem));
  }
  try {
    const { rev } = readPin(context, remote) ?? (await fetchPin(context, remote));
    inputs.watch(pinFile(context, remote));
    return await cloneAt(context, { ...sourceOf(context, remote), rev });
  } catch (error) {
    if (!(error instanceof HookdError)) throw error;
    const remedy = 'Check `git_url` and `ref`, and that git can reach it.';
    throw placeOf(remote, 'git_url').error(error.message, remedy);
  }
}

/** Look again at the remotes that are due for it. Returns whether any has moved. */
export async function refetch(context: RepoContext, remotes: Iterable<Remote>): Promise<boolean> {
  let moved = false;
  for (const remote of remotes) {
    const interval = intervalOf(remote) ?? Infinity;
    if (interval === Infinity) continue;
    const pin = readPin(context, remote);
    if (pin && Date.now() - pin.checkedAt < interval) continue;
    try {
      if ((await fetchPin(context, remote)).rev !== pin?.rev) moved = true;
    } catch (error) {
      if (!(error instanceof HookdError)) throw error;
      const message = `${errorMessage(error)}\nThe copy that was fetched earlier is used.`;
      context.notify({ level: 'warning', message });
    }
  }
  return moved;
}

function intervalOf(remote: Remote): number | undefined {
  const frequency = remote.refetch_frequency || 'never';
  if (isOn(remote.refetch) || frequency === 'always') return 0;
  return frequency === 'never' ? Infinity : parseDuration(frequency);
}

async function fetchPin(context: RepoContext, remote: Remote): Promise<Pin> {
  const { url, rev } = sourceOf(context, remote);
  const pin = { rev: (await remoteCommit(context, url, rev)) ?? rev, checkedAt: Date.now() };
  // Cloned first, so that a pin never names what cannot be had.
  await cloneAt(context, { url, rev: pin.rev });
  const file = pinFile(context, remote);
  fs.mkdirSync(path.dirname(file), { recursive: true });
  fs.writeFileSync(file, JSON.stringify({ format: FORMAT, ...pin }));
  return pin;
}

function readPin(context: RepoContext, remote: Remote): Pin | undefined {
  try {
    const text = fs.readFileSync(pinFile(context, remote), 'utf8');
    const { format, ...pin } = JSON.parse(text) as Pin & { format: number };
    return format === FORMAT ? pin : undefined;
  } catch {
    return undefined;
  }
}

function pinFile(context: RepoContext, { git_url, ref }: Remote): string {
  const name = `${entryKey('remote', [git_url, ref])}.json`;
  return path.join(context.repo.commonDir, 'info', 'hookd-remotes', name);
}

function sourceOf(context: RepoContext, { git_url = '', ref }: Remote): Source {
  return locateSource(context, { url: git_url, rev: ref || 'HEAD' });
}
