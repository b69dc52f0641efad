import type { Environment } from '../../system/context.js';
import type { EventDetails, Trigger } from '../model.js';

/** By the name after `PRE_COMMIT_`. Those of one row are set together or not at all. */
const ROWS: readonly Record<string, keyof EventDetails>[] = [
  { FROM_REF: 'fromRef', TO_REF: 'toRef', ORIGIN: 'fromRef', SOURCE: 'toRef' },
  {
    LOCAL_BRANCH: 'localBranch',
    REMOTE_BRANCH: 'remoteBranch',
    REMOTE_NAME: 'remoteName',
    REMOTE_URL: 'remoteUrl',
  },
  { PRE_REBASE_UPSTREAM: 'rebaseUpstream', PRE_REBASE_BRANCH: 'rebaseBranch' },
  { COMMIT_MSG_SOURCE: 'commitMessageSource' },
  { COMMIT_OBJECT_NAME: 'commitObjectName' },
  { CHECKOUT_TYPE: 'checkoutType' },
  { IS_SQUASH_MERGE: 'isSquashMerge' },
  { REWRITE_COMMAND: 'rewriteCommand' },
];

/** What pre-commit and prek tell every hook about the event. */
export function variablesOf({ event, details }: Trigger): Environment {
  const variables: Record<string, string> = { PRE_COMMIT: '1' };
  if (event !== '*') variables.PREK_HOOK_STAGE = event;
  for (const row of ROWS) {
    if (!Object.values(row).every((detail) => details[detail])) continue;
    for (const [name, detail] of Object.entries(row)) {
      variables[`PRE_COMMIT_${name}`] = details[detail] ?? '';
    }
  }
  return variables;
}
