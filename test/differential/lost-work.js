// The promise that holds whatever the original tool does: nothing that the user wrote is lost.

/** The lines that the user wrote, in order, without what the generated fixers and filters change. */
export function userLines(text = '') {
  const lines = text.split('\n').filter((line) => /^u\d/i.test(line));
  return lines.map((line) => line.trimEnd().toLowerCase().replaceAll('bad', 'good'));
}

/** Whether `text` has the user's lines in order. It may lack those that git has in `base`. */
export function holdsWork(text, mine, base) {
  const [lines, inGit] = [userLines(text), userLines(base)];
  const wanted = userLines(mine).filter((line) => lines.includes(line) || !inGit.includes(line));
  return lines.join('\n') === wanted.join('\n');
}

/**
 * The names of the files whose version from before an action is nowhere after it: not in the work
 * tree, not in git, and not in a file that a message names.
 */
export function lostFiles({ before, after, calls, named = [] }, commits, [subcommand], ignored) {
  const inGit = [before.index, after.index, ...Object.values(commits).map(({ files }) => files)];
  return Object.keys(before.tree).filter((name) => {
    const mine = before.tree[name].text;
    if (userLines(mine).length === 0) return false;
    // An ignored file that a generator writes is its output, and is not backed up.
    const isOutput =
      name === 'made.txt' && calls.some(({ hook }) => /^(generate|remove)/.test(hook));
    if (isOutput && !before.index[name] && ignored.includes(name)) return false;
    // Git itself writes over an ignored file that a merge brings in.
    if (
      subcommand === 'merge' &&
      !before.index[name] &&
      (after.index[name] || after.index[`:3:${name}`])
    ) {
      return false;
    }
    // A hook may take out lines that git has, but then the rest must be the user's latest.
    const left = after.tree[name]?.text;
    if (userLines(left).length > 0 && holdsWork(left, mine, before.index[name]?.text)) return false;
    const copies = [...inGit.map((files) => files[name]?.text), ...named];
    return !copies.some((text) => holdsWork(text, mine));
  });
}
