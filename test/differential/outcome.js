// What the two managers must agree on after an action, and how they differ.
import { isDeepStrictEqual } from 'node:util';

export const same = isDeepStrictEqual;

/** The names whose values are not the same in the two objects. */
export function differing(one, other) {
  return Object.keys({ ...one, ...other }).filter((name) => !same(one[name], other[name]));
}

/**
 * `given` has an entry for each file that each hook got, with the text that the hook saw, and one
 * for each call without files. How files are divided into batches is not compared.
 */
export function outcomeOf({ code, calls, before, after }, commits, { hooks, shufflesMerges }) {
  const isShuffled = shufflesMerges && before.refs.MERGE_HEAD;
  const given = calls.flatMap(({ hook, cwd, variables, files }) => {
    const call = { hook, cwd, variables };
    const isOrdered = !isShuffled && hooks.every(({ id, keepsOrder }) => id !== hook || keepsOrder);
    const names = files.map(({ name }) => name).filter((name) => name !== '(staged)');
    const sorted = same(names, names.toSorted());
    return files.length === 0
      ? call
      : files.map((file) => ({
          ...call,
          ...file,
          ...(isOrdered && !sorted && { unsorted: true }),
        }));
  });
  const refs = Object.entries(after.refs).map(([ref, id]) => [ref, commits[id]]);
  return structuredClone({
    code,
    given,
    refs: Object.fromEntries(refs),
    index: after.index,
    tree: after.tree,
  });
}

/** The entries of `one` that `other` lacks, or has fewer times. */
export function surplus(one, other) {
  const rest = [...other];
  return one.filter((entry) => {
    const at = rest.findIndex((candidate) => same(candidate, entry));
    return at < 0 || !rest.splice(at, 1);
  });
}

/** One line for each difference. */
export function differences(expected, found) {
  const show = (value) => JSON.stringify(value) ?? 'nothing';
  const pair = (what, one, other) =>
    same(one, other) ? [] : `${what}:\n  original ${show(one)}\n  hookd    ${show(other)}`;
  const files = (what, one = {}, other = {}) =>
    differing(one, other).map((name) => pair(`${what} ${name}`, one[name], other[name]));
  return [
    pair('exit code', expected.code, found.code),
    surplus(expected.given, found.given).map((entry) => `only the original gave ${show(entry)}`),
    surplus(found.given, expected.given).map((entry) => `only hookd gave ${show(entry)}`),
    differing(expected.refs, found.refs).flatMap((ref) => {
      const [one, other] = [expected, found].map(({ refs }) => refs[ref] ?? {});
      return [
        pair(`parents of ${ref}`, one.parents, other.parents),
        pair(`message of ${ref}`, one.message, other.message),
        ...(same(one.parents, other.parents) ? files(`${ref} has`, one.files, other.files) : []),
      ].flat();
    }),
    files('the index has', expected.index, found.index),
    files('the work tree has', expected.tree, found.tree),
  ].flat();
}
