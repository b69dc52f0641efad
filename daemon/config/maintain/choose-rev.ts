import { distance } from 'fastest-levenshtein';
import { compileGlob } from '../../files/glob.js';
import type { Tag, Upstream } from '../../git/upstream.js';
import { HookdError } from '../../system/errors.js';

export interface RevPolicy {
  /** pre-commit takes the last tag in the default branch's history, and prek the newest of all. */
  pick: 'nearest' | 'newest' | 'head';
  cooldownDays: number;
  includeTags: readonly string[];
  excludeTags: readonly string[];
}

const DAY_MS = 24 * 60 * 60 * 1000;

/** The revision to move to from `current`, or nothing if the policy allows none. */
export async function chooseRev(
  upstream: Upstream,
  current: string,
  policy: RevPolicy,
): Promise<{ name: string; commit: string } | undefined> {
  const tags = await upstream.tags();
  const allowed = policy.pick === 'head' ? tags : tags.filter(allowedBy(policy));
  const barred = tags.filter((tag) => !allowed.includes(tag)).map((tag) => tag.name);
  const name =
    policy.pick === 'newest'
      ? allowed[0]?.name
      : await upstream.describe(barred, policy.pick === 'head');
  const found = allowed.find((tag) => tag.name === name);
  if (!found) return barred.length > 0 ? undefined : headOf(upstream);

  if (policy.cooldownDays > 0 && policy.pick !== 'head') {
    const pinned = tags.find((tag) => tag.name === current) ?? (await upstream.commit(current));
    if (pinned && pinned.time > found.time) return undefined;
  }
  return policy.pick === 'head' ? found : bestName(found, allowed, current, policy);
}

function allowedBy({ includeTags, excludeTags, cooldownDays }: RevPolicy): (tag: Tag) => boolean {
  const [include = [], exclude = []] = [includeTags, excludeTags].map((globs) =>
    globs.map((glob) => compileGlob(glob, 'globset').regex),
  );
  return ({ name, time }) =>
    (cooldownDays === 0 || time <= Date.now() - cooldownDays * DAY_MS) &&
    (include.length === 0 || include.some((regex) => regex.test(name))) &&
    !exclude.some((regex) => regex.test(name));
}

async function headOf(upstream: Upstream): Promise<{ name: string; commit: string }> {
  const head = await upstream.commit('HEAD');
  if (head) return { name: head.id, commit: head.id };
  throw new HookdError('Its default branch has no commit.');
}

/** Of one commit's tags, those without a dot (`v1`, `latest`) are apt to move. */
function bestName(found: Tag, tags: readonly Tag[], current: string, { pick }: RevPolicy): Tag {
  const versions = tags
    .filter(({ name, commit }) => commit === found.commit && name.includes('.'))
    .sort((a, b) => (a.name < b.name ? -1 : 1));
  if (pick === 'newest') {
    versions.sort((a, b) => distance(a.name, current) - distance(b.name, current));
  }
  return versions[0] ?? found;
}
