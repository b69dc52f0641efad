import fs from 'node:fs';
import path from 'node:path';
import pLimit from 'p-limit';
import type { Repo, UserSettings } from '../../../api-schema/config/pre-commit.js';
import { decodeText } from '../../files/text.js';
import { withoutPassword } from '../../git/clone.js';
import type { RepoContext } from '../../git/repository.js';
import { Upstream } from '../../git/upstream.js';
import { HookdError } from '../../system/errors.js';
import { Inputs } from '../../system/inputs.js';
import { didYouMean } from '../../system/suggest.js';
import { applyEdits, rewrite, type Edit } from '../document/edit.js';
import type { Place } from '../document/place.js';
import { parseDocument } from '../document/read.js';
import { definitionsIn, MANIFEST_FILE } from '../pre-commit/manifest.js';
import type { Project } from '../pre-commit/project.js';
import { allInOrder, sourceOf } from '../pre-commit/resolve.js';
import { readUserSettings } from '../pre-commit/user-settings.js';
import { chooseRev, type RevPolicy } from './choose-rev.js';
import { findProjects } from './projects.js';
import { revEdit } from './rev-edit.js';
import { withScratch } from './scratch.js';

export interface UpdateOptions extends Partial<RevPolicy> {
  pick: RevPolicy['pick'];
  config?: string;
  freeze?: boolean;
  dryRun?: boolean;
  jobs: number;
  /** By `repo` as the config spells it. Empty means all. */
  repos: readonly string[];
  excludeRepos: readonly string[];
  repoIncludeTags: readonly [repo: string, glob: string][];
  repoExcludeTags: readonly [repo: string, glob: string][];
}

/** What became of one `rev`. With neither `to` nor `error`, it is up to date. */
export interface Update {
  config: string;
  repo: string;
  from: string;
  to?: string;
  frozen?: string;
  error?: string;
  /** `from` is a commit outside the repository's own history, such as a fork's. */
  unreachable?: boolean;
}

interface Pin {
  project: Project;
  repo: Repo;
  place: Place;
  url: string;
  update: Update;
  edit?: Edit;
}

const COMMIT_ID = /^([\da-f]{40}|[\da-f]{64})$/i;

/** Move every `rev` forward, changing no other byte. One that fails does not hold up the rest. */
export async function updateRevs(context: RepoContext, options: UpdateOptions): Promise<Update[]> {
  const projects = await findProjects(context, options.config);
  const pins = choosePins(
    projects.flatMap((project) => pinsOf(context, project)),
    options,
  );
  const warn = (message: string): void => context.notify({ level: 'warning', message });
  const user = await readUserSettings({ context, inputs: new Inputs(), warn });

  const urls = [...new Set(pins.map(({ url }) => url))];
  const limit = pLimit(options.jobs);
  await withScratch(async (scratch) => {
    const updatePinsOf = async (url: string): Promise<void> => {
      const fetching = Upstream.fetch(context, url, fs.mkdtempSync(path.join(scratch, 'repo-')));
      for (const pin of pins.filter((other) => other.url === url)) {
        try {
          await advance(pin, await fetching, policyFor(pin, options, user));
        } catch (error) {
          if (!(error instanceof HookdError)) throw error;
          pin.update.error = error.message;
        }
      }
    };
    await allInOrder(urls.map((url) => limit(updatePinsOf, url)));
  });

  for (const project of projects) {
    const { text } = project.place.file;
    const updated = applyEdits(text, editsOf(pins, project));
    if (updated !== text && !options.dryRun) rewrite(project.file, text, updated);
  }
  return pins.map(({ update }) => update);
}

function pinsOf(context: RepoContext, project: Project): Pin[] {
  return project.config.repos.flatMap((repo, index) => {
    const source = sourceOf(context, project, repo);
    if (!source) return [];
    const place = project.place.at('repos', index, 'rev');
    const update = { config: place.file.name, repo: withoutPassword(repo.repo), from: source.rev };
    return { project, repo, place, url: source.url, update };
  });
}

function choosePins(pins: readonly Pin[], options: UpdateOptions): Pin[] {
  const known = pins.map(({ repo }) => repo.repo);
  const filtered = [...options.repoIncludeTags, ...options.repoExcludeTags].map(([repo]) => repo);
  const unknown = [...options.repos, ...filtered].find((repo) => !known.includes(repo));
  if (unknown !== undefined) {
    const problem = `The config has no repository \`${unknown}\`.${didYouMean(unknown, known)}`;
    throw new HookdError(withoutPassword(problem), { remedy: 'Spell it as its `repo` key does.' });
  }
  return pins.filter(
    ({ repo: { repo } }) =>
      (options.repos.length === 0 || options.repos.includes(repo)) &&
      !options.excludeRepos.includes(repo),
  );
}

type Policy = RevPolicy & { freeze: boolean };

/** Key by key: a flag, else the project's setting, else the user's. */
function policyFor({ project, repo }: Pin, options: UpdateOptions, user: UserSettings): Policy {
  const own = project.config.update ?? project.config.auto_update;
  const set = { ...(user.update ?? user.auto_update), ...own, ...own?.repos?.[repo.repo] };
  const globs = (pairs: UpdateOptions['repoIncludeTags']): string[] =>
    pairs.flatMap(([name, glob]) => (name === repo.repo ? glob : []));
  const included = globs(options.repoIncludeTags);
  const isPrek = options.pick === 'nearest' && project.file.endsWith('.toml');
  return {
    pick: isPrek ? 'newest' : options.pick,
    freeze: options.freeze ?? set.freeze ?? false,
    cooldownDays: options.cooldownDays ?? set.cooldown_days ?? 0,
    includeTags:
      included.length > 0 ? included : (options.includeTags ?? [set.include_tags ?? []].flat()),
    excludeTags: [
      options.excludeTags ?? set.exclude_tags ?? [],
      globs(options.repoExcludeTags),
    ].flat(),
  };
}

async function advance(pin: Pin, upstream: Upstream, policy: Policy): Promise<void> {
  const { update } = pin;
  if (COMMIT_ID.test(update.from)) update.unreachable = !(await upstream.reaches(update.from));
  const target = await chooseRev(upstream, update.from, policy);
  if (!target) return;
  const rev = policy.freeze ? target.commit : target.name;
  const frozen = rev === target.name ? undefined : target.name;
  if (rev !== update.from) {
    await requireHooks(pin, upstream, target);
    Object.assign(update, { to: rev, frozen });
  }
  if (rev !== update.from || frozen) pin.edit = revEdit(pin.place, update.from, rev, frozen);
}

async function requireHooks(
  { repo }: Pin,
  upstream: Upstream,
  target: { name: string; commit: string },
): Promise<void> {
  const name = `${MANIFEST_FILE} at ${target.name}`;
  const bytes = await upstream.read(target.commit, MANIFEST_FILE);
  if (!bytes) throw new HookdError(`Cannot update because there is no ${name}.`);
  const offered = definitionsIn(await parseDocument(decodeText(bytes, name), name, 'yaml'));
  const missing = new Set(repo.hooks.map(({ id }) => id).filter((id) => !offered.has(id)));
  if (missing.size === 0) return;
  const ids = [...missing].sort().join(', ');
  throw new HookdError(`Cannot update because the update target is missing these hooks: ${ids}`);
}

/** A `rev` that an alias shares is changed only if all that share it are to change alike. */
function editsOf(pins: readonly Pin[], project: Project): Edit[] {
  const own = pins.filter((pin) => pin.project === project);
  const nodes = project.config.repos.map(
    (_, index) => project.place.at('repos', index, 'rev').node,
  );
  return own.flatMap(({ place, edit, update }) => {
    const alike = own.filter(
      (pin) => pin.place.node === place.node && pin.edit?.text === edit?.text,
    );
    if (!edit || alike.length === nodes.filter((node) => node === place.node).length) {
      return edit ?? [];
    }
    update.error = `Cannot update because another repository shares the \`rev\` at ${place.where}.`;
    return [];
  });
}
