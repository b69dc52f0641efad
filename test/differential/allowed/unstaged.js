// What should become of unstaged changes where the original tool mishandles them.
import { holdsWork } from '../lost-work.js';
import { differing, same, surplus } from '../outcome.js';
import { expectEachPush } from './pushes.js';

const ONLY_PRE_COMMIT = [
  ...['-c', 'alias.unhook=!cd "$(git rev-parse --git-common-dir)/hooks" && rm -f *-msg post-*'],
  'unhook',
];

/**
 * Expect what the original does when the hidden files have no unstaged changes, and then each of
 * those changes back: merged with the fix, or else as it was, with the fix kept and the run failed.
 */
export async function expectMergedOrKept(situation) {
  const { expected, found, before, hidden, command } = situation;
  const source = command.includes('--') ? ['--source=HEAD'] : [];
  await situation.expectAfter(['restore', ...source, '--', ...hidden]);
  if (command[0] === 'push') await expectEachPush(situation, hidden);
  const hasConflict = /conflict with a hook's changes/.test(situation.step.output);
  // The run that meets a conflict fails, so git fires no later hook and makes no commit.
  if (hasConflict && stoppedEarly(situation)) await situation.expectAfter(ONLY_PRE_COMMIT);
  if (hasConflict && expected.code === 0) {
    if (found.code !== 0 && putEditsBack(situation).length > 0) {
      Object.assign(expected, { code: 1, refs: situation.refsBefore });
      if (command.includes('--')) expected.index = structuredClone(before.index);
      return;
    }
  }
  putEditsBack(situation);
}

/** Whether hooks of later events ran under the original, and not under hookd. */
function stoppedEarly({ scenario, config, expected, found }) {
  const isLater = ({ hook }) =>
    /-msg$|^post-/.test(config.hooks.find(({ id }) => id === hook)?.event ?? '');
  if (scenario.format === 'lefthook' && expected.code === 0) return true;
  return expected.given.some(isLater) && !found.given.some(isLater);
}

/** Returns the files that hookd rightly left as the user had them, having kept the hook's version. */
function putEditsBack(situation) {
  const { expected, found, before, staged, hidden, step } = situation;
  return hidden.filter((name) => {
    const [mine, fixed, result] = [before, expected, found].map(({ tree }) =>
      situation.stored(name, tree[name]),
    );
    const isFixed = !same(fixed, staged[name]);
    const isNamed = step.named.some(
      (text) => situation.stored(name, { text }).text === fixed?.text,
    );
    const isConflict = step.output.includes(`${name}: your unstaged changes conflict`);
    if (isFixed && !isConflict && isMerge(staged[name], mine, fixed, result)) {
      put(expected.tree, name, found.tree[name]);
      return false;
    }
    if (isFixed && fixed && !isNamed) return false;
    put(expected.tree, name, before.tree[name]);
    // Only the hook itself may have staged a fix that conflicts.
    if (isFixed && same(found.index[name], before.index[name])) {
      put(expected.index, name, before.index[name]);
    }
    return isFixed;
  });
}

/** Whether `result` has the user's lines in the user's order, and just the lines that either side wants. */
function isMerge(base, mine, fixed, result) {
  if (same(mine, fixed)) return same(result, mine);
  if (!mine || !fixed || !result) return false;
  const [baseLines, myLines, fixedLines, lines] = [base, mine, fixed, result].map(
    ({ text }) => text.match(/[^\n]*\n|[^\n]+/g) ?? [],
  );
  const added = surplus(surplus(fixedLines, baseLines), surplus(myLines, baseLines));
  const removed = surplus(baseLines, fixedLines);
  const wanted = [...surplus(myLines, removed), ...added];
  return (
    result.mode === (mine.mode === base.mode ? fixed.mode : mine.mode) &&
    holdsWork(result.text, mine.text, base.text) &&
    same(lines.toSorted(), wanted.toSorted())
  );
}

/** Expect the user's own bytes wherever the original has others that git would store alike. */
export function expectOwnBytes(situation) {
  const { expected, found, before } = situation;
  const isAlike = (name, one, other) =>
    same(situation.stored(name, one), situation.stored(name, other));
  for (const name of differing(expected.tree, found.tree)) {
    const file = found.tree[name];
    const mayBeFixed =
      !isAlike(name, file, before.tree[name]) ||
      found.given.some(({ hook }) => hook.startsWith('write-lf'));
    if (isAlike(name, expected.tree[name], file) && (same(file, before.tree[name]) || mayBeFixed)) {
      expected.tree[name] = file;
    }
  }
  const others = surplus(found.given, expected.given);
  for (const entry of surplus(expected.given, found.given).filter(({ name }) => name)) {
    const seen = others.find(
      (other) => same({ ...other, text: entry.text }, entry) && isAlike(entry.name, other, entry),
    );
    if (seen) entry.text = seen.text;
  }
}

export function put(files, name, file) {
  if (file) files[name] = file;
  else delete files[name];
}
