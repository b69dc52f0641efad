import { PreCommitConfig, type HookUse, type Repo } from '../../../api-schema/config/pre-commit.js';
import { upstreamIds } from '../../builtins/catalog.js';
import { withoutPassword } from '../../git/clone.js';
import { didYouMean } from '../../system/suggest.js';
import { check, notOneOf, type Warn } from '../document/check.js';
import type { Place } from '../document/place.js';
import { readDocument } from '../document/read.js';
import type { ReadRequest } from '../format.js';
import { checkHook, languageOf, stageNamed } from './hook.js';
import { pathRule, warnAboutPatterns } from './patterns.js';
import { providedHook } from './provided.js';
import { requireVersions } from './versions.js';

const OWN_REPOS = ['local', 'meta', 'builtin'];

/** One config file. A workspace has several. */
export interface Project {
  /** Absolute. */
  file: string;
  /** The folder it governs, relative to the root. */
  dir: string;
  config: PreCommitConfig;
  place: Place;
}

export async function readProject(
  file: string,
  name: string,
  dir: string,
  { inputs, warn }: Pick<ReadRequest, 'warn'> & Partial<ReadRequest>,
): Promise<Project> {
  const place = await readDocument(file, name, { inputs });
  refuseOldSyntax(place);
  refuseMistypedRepos(place);
  // First, since a config for a newer tool may be wrong in ways that say less.
  requireVersions(place);
  const project = { file, dir, config: check(place, PreCommitConfig, warn), place };
  checkProject(project, warn);
  return project;
}

/** All that the schema cannot say, short of cloning. */
export function checkProject({ config, place }: Project, warn: Warn): void {
  pathRule(config, (key) => place.at(key));
  warnAboutPatterns(config, place, warn);
  warnAboutStages(config.default_stages, place.at('default_stages'), warn);
  for (const language of Object.keys(config.default_language_version ?? {})) {
    languageOf(language, place.at('default_language_version', language));
  }
  config.repos.forEach((repo, index) => {
    warnAboutRev(repo, place.at('repos', index, 'rev'), warn);
    repo.hooks.forEach((hook, position) => {
      const at = place.at('repos', index, 'hooks', position);
      checkHook(hook, at);
      if (repo.repo === 'meta' || repo.repo === 'builtin') providedHook(repo.repo, hook, at);
      const upstream = upstreamIds(repo.repo, repo.rev ?? '');
      if (upstream?.includes(hook.id) === false) {
        throw notOneOf(at.at('id'), hook.id, 'hook of pre-commit-hooks', upstream);
      }
      const names = Object.keys(config.priorities ?? {});
      if (typeof hook.priority === 'string' && !names.includes(hook.priority)) {
        if (names.length > 0) throw notOneOf(at.at('priority'), hook.priority, 'priority', names);
        throw at
          .at('priority')
          .error(
            `\`${hook.priority}\` is not declared.`,
            'Add it to `priorities`, or use a number.',
          );
      }
      warnAboutPatterns(hook, at, warn);
      warnAboutStages(hook.stages, at.at('stages'), warn);
    });
  });
}

/** One hook as a config lists it. */
export interface Listing {
  project: Project;
  repo: Repo;
  use: HookUse;
  place: Place;
}

export function listingsOf(project: Project): Listing[] {
  return project.config.repos.flatMap((repo, index) =>
    repo.hooks.map((use, position) => {
      return { project, repo, use, place: project.place.at('repos', index, 'hooks', position) };
    }),
  );
}

export function idsOf({ config }: Project): string[] {
  return config.repos.flatMap(({ hooks }) => hooks.flatMap(({ id, alias }) => [id, alias ?? id]));
}

/** Mistakes of which the schema would name only a symptom. */
function refuseOldSyntax(place: Place): void {
  const remedy = 'Run `hookd migrate-config`.';
  if (place.node?.kind === 'list') throw place.error('the list must be under `repos:`.', remedy);
  const old = reposWithoutRev(place).find((repo) => repo.at('sha').node);
  if (old) throw old.at('sha').error('this key is now called `rev`.', remedy);
}

/** Otherwise a mistyped `local` would be taken for an address that lacks its `rev`. */
export function refuseMistypedRepos(place: Place): void {
  for (const repo of reposWithoutRev(place)) {
    const name = repo.at('repo').value;
    if (typeof name !== 'string' || OWN_REPOS.includes(name)) continue;
    if (didYouMean(name.normalize('NFKC'), OWN_REPOS)) {
      throw notOneOf(repo.at('repo'), name, 'repository', OWN_REPOS);
    }
  }
}

function reposWithoutRev(place: Place): Place[] {
  const { node } = place.at('repos');
  const repos =
    node?.kind === 'list' ? node.items.map((_item, index) => place.at('repos', index)) : [];
  return repos.filter((repo) => !repo.at('rev').node);
}

function warnAboutRev(repo: Repo, place: Place, warn: Warn): void {
  if (repo.rev === undefined || /\.|^[\da-f]+$/i.test(repo.rev)) return;
  const problem = `\`${repo.rev}\` looks like a branch of ${withoutPassword(repo.repo)}`;
  warn(place.say(`${problem}, and is fetched only once. \`hookd autoupdate\` pins a tag.`));
}

function warnAboutStages(stages: readonly string[] | undefined, place: Place, warn: Warn): void {
  const old = stages?.find((stage) => stageNamed(stage) !== stage);
  if (old) warn(place.say(`\`${old}\` is now \`pre-${old}\`. Run \`hookd migrate-config\`.`));
}
