import type { Environment } from '../system/context.js';

/** The commits being pushed, as `git log` takes them. Undefined for any other event. */
export function pushedRange(env: Environment): string | undefined {
  const { PRE_COMMIT_FROM_REF: from, PRE_COMMIT_TO_REF: to } = env;
  // A push that includes a root commit names no refs: all of the branch is new.
  if (!to) return env.PRE_COMMIT_LOCAL_BRANCH || undefined;
  return from ? `${from}..${to}` : to;
}
