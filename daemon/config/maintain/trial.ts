import fs from 'node:fs';
import path from 'node:path';
import { stringify } from 'yaml';
import { withoutPassword } from '../../git/clone.js';
import type { RepoContext } from '../../git/repository.js';
import { remoteHead, snapshot } from '../../git/upstream.js';
import { removeEntry } from '../../store/entries.js';
import { HookdError } from '../../system/errors.js';
import { didYouMean } from '../../system/suggest.js';
import { fetchManifest } from '../pre-commit/manifest.js';
import { entriesOf } from './collect.js';
import { withScratch } from './scratch.js';

export interface Trial {
  /** A config that uses the repository's hooks, and its text for display. */
  file: string;
  text: string;
  ids: string[];
}

/** Do `work` with a throw-away config for `hooks` of a repository, or for all that it offers. */
export function withTrial(
  context: RepoContext,
  wanted: { url: string; rev?: string; hooks: readonly string[] },
  work: (trial: Trial) => Promise<void>,
): Promise<void> {
  return withScratch(async (scratch) => {
    const copy = path.join(scratch, 'uncommitted');
    const isLocal = !wanted.rev && path.isAbsolute(wanted.url) && fs.existsSync(wanted.url);
    const draft = isLocal ? await snapshot(context, wanted.url, copy) : undefined;
    if (draft) context.notify({ level: 'warning', message: 'Using its uncommitted changes.' });
    const url = draft ? copy : wanted.url;
    const rev = draft ?? wanted.rev ?? (await remoteHead(context, url));

    const offered = [...(await fetchManifest(context, { url, rev })).keys()].sort();
    const unknown = wanted.hooks.find((id) => !offered.includes(id));
    if (unknown !== undefined) {
      const problem = `${withoutPassword(wanted.url)} has no hook \`${unknown}\`.`;
      throw new HookdError(problem + didYouMean(unknown, offered), {
        remedy: `It offers: ${offered.join(', ')}.`,
      });
    }
    const ids = wanted.hooks.length > 0 ? [...wanted.hooks] : offered;
    const text = stringify({ repos: [{ repo: url, rev, hooks: ids.map((id) => ({ id })) }] });
    const file = path.join(scratch, '.pre-commit-config.yaml');
    fs.writeFileSync(file, text);
    try {
      await work({ file, text: withoutPassword(text), ids });
    } finally {
      // Nothing can ask for that revision again.
      const user = { file, root: context.repo.root, dir: '' };
      for (const entry of draft ? await entriesOf(context, user) : []) await removeEntry(entry);
    }
  });
}
