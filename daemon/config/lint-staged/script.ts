import { callsIn, type Call } from '../../runners/calls/find.js';
import { commandSequence } from '../../runners/shell-syntax.js';
import { simpleCommand } from '../../runners/tools/index.js';
import { callsBehind, resemblesCall } from './invocation.js';

/** The commands in a shell script that may be calls to lint-staged. */
export function findMentions(script: string, likelyFolder: string): Call[] {
  return callsIn(script)
    .filter(({ words }) => resemblesCall(words, likelyFolder))
    .map((call) => ({ ...call, mayBeFunction: false }));
}

/** The words of those, and of the calls in the package scripts that it runs. */
export function reachableCalls(script: string, likelyFolder: string): string[][] {
  return callsIn(script).flatMap(({ words }) =>
    resemblesCall(words, likelyFolder) ? [words] : callsBehind(words, likelyFolder),
  );
}

/** The script's one command, if it has only one and nothing in it expands. */
export function soleCommand(script: string): string[] | undefined {
  const lines = commandSequence(script)?.map(({ start, end }) => script.slice(start, end));
  const [line, ...others] = lines?.filter((each) => !/^set -[eu]+$/.test(each)) ?? [];
  if (line === undefined || others.length > 0) return undefined;
  const argv = simpleCommand(['sh', '-c', line]);
  return argv[0] === 'sh' ? undefined : argv;
}
