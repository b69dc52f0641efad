import type { EventDetails } from '../../api-schema/runs.js';

/** Every hook that git fires, with the names of the arguments that hookd reads. */
const ARGUMENTS: Record<string, (keyof EventDetails)[]> = {
  'applypatch-msg': ['commitMessageFile'],
  'pre-applypatch': [],
  'post-applypatch': [],
  'pre-commit': [],
  'pre-merge-commit': [],
  'prepare-commit-msg': ['commitMessageFile', 'commitMessageSource', 'commitObjectName'],
  'commit-msg': ['commitMessageFile'],
  'post-commit': [],
  'pre-rebase': ['rebaseUpstream', 'rebaseBranch'],
  'post-checkout': ['fromRef', 'toRef', 'checkoutType'],
  'post-merge': ['isSquashMerge'],
  'pre-push': ['remoteName', 'remoteUrl'],
  'pre-receive': [],
  update: [],
  'proc-receive': [],
  'post-receive': [],
  'post-update': [],
  'reference-transaction': [],
  'push-to-checkout': [],
  'pre-auto-gc': [],
  'post-rewrite': ['rewriteCommand'],
  'sendemail-validate': [],
  'fsmonitor-watchman': [],
  'p4-changelist': [],
  'p4-prepare-changelist': [],
  'p4-post-changelist': [],
  'p4-pre-submit': [],
  'post-index-change': [],
};

export const GIT_EVENTS: readonly string[] = Object.keys(ARGUMENTS);

/** shim/dispatch.sh has the same list. */
export const EVENTS_WITH_STDIN: ReadonlySet<string> = new Set([
  'pre-push',
  'pre-receive',
  'post-receive',
  'post-rewrite',
  'reference-transaction',
]);

/** Events after which the work tree may need other hooks, environments or tools. */
export const WARMING_EVENTS: readonly string[] = ['post-checkout', 'post-merge'];

export function detailsOfArguments(event: string, args: readonly string[]): EventDetails {
  const names = (GIT_EVENTS.includes(event) && ARGUMENTS[event]) || [];
  return Object.fromEntries(names.slice(0, args.length).map((name, index) => [name, args[index]]));
}

/** The arguments that git would have given, for a run that it did not start. */
export function argumentsOfDetails(event: string, details: EventDetails): string[] {
  const names = (GIT_EVENTS.includes(event) && ARGUMENTS[event]) || [];
  return names.flatMap((name) => details[name] ?? []);
}

/** What an event is about: the content of files, a commit message, or neither. */
export function subjectOf(event: string): 'files' | 'message' | 'nothing' {
  if (event.endsWith('-msg') && GIT_EVENTS.includes(event)) return 'message';
  const aboutFiles = ['pre-commit', 'pre-merge-commit', 'pre-applypatch', 'pre-push'];
  return aboutFiles.includes(event) || !GIT_EVENTS.includes(event) ? 'files' : 'nothing';
}
