// What the user does to files. Each line that the user writes starts with a word of its own, such as
// `u17`, by which it can be found again after hooks have changed the rest.
import fs from 'node:fs';
import path from 'node:path';

/** `text` after a change to its lines. `word` is the new line, if the change has one. */
export function editText(text, { change, at, word }, newline = '\n') {
  const lines = text.split(/\r?\n/);
  if (lines.at(-1) === '') lines.pop();
  const index = Math.min(at, lines.length);
  if (change === 'replace') lines.splice(index, 1, word);
  if (change === 'insert') lines.splice(index, 0, word);
  if (change === 'drop') lines.splice(index, 1);
  if (change === 'open-end') return [...lines, word].join(newline);
  const edited = lines.map((line) => line + newline).join('');
  // The same correction as a fixer's, and a line of the user's own beside it.
  return change === 'correct' ? edited.replaceAll('bad', 'good') + word + newline : edited;
}

/** Make an edit in the work tree at `root`. Returns the names that staging it must cover. */
export function editFile(root, edit, newline) {
  const file = path.join(root, edit.file);
  const stat = fs.lstatSync(file, { throwIfNoEntry: false });
  fs.mkdirSync(path.dirname(file), { recursive: true });
  switch (edit.change) {
    case 'delete':
      fs.rmSync(file, { force: true });
      return [edit.file];
    case 'chmod':
      if (stat?.isFile()) fs.chmodSync(file, stat.mode & 0o100 ? 0o644 : 0o755);
      return [edit.file];
    case 'link':
      fs.rmSync(file, { force: true });
      fs.symlinkSync('elsewhere', file);
      return [edit.file];
    case 'rename': {
      const name = edit.file.replace(/[^/]+$/, 'moved-$&');
      if (stat) fs.renameSync(file, path.join(root, name));
      return [edit.file, name];
    }
    default: {
      if (stat?.isSymbolicLink()) fs.rmSync(file);
      const text = stat?.isFile() ? fs.readFileSync(file, 'latin1') : '';
      fs.writeFileSync(file, editText(text, edit, newline), 'latin1');
      return [edit.file];
    }
  }
}

/** Take `pattern` out of each of these files, and return the names of those that had it. */
export function removeFrom(root, tree, pattern) {
  const names = Object.keys(tree).filter((name) => tree[name].text.search(pattern) >= 0);
  for (const name of names) {
    fs.writeFileSync(path.join(root, name), tree[name].text.replace(pattern, ''), 'latin1');
  }
  return names;
}

/** Turn the work tree `from` into `to`. Both are as observe.js reads them. */
export function replaceTree(root, from, to) {
  for (const name of Object.keys({ ...from, ...to })) {
    const { mode, text } = to[name] ?? {};
    if (from[name]?.mode === mode && from[name].text === text) continue;
    const file = path.join(root, name);
    fs.rmSync(file, { force: true });
    if (!mode) continue;
    fs.mkdirSync(path.dirname(file), { recursive: true });
    if (mode === '120000') fs.symlinkSync(text, file);
    else {
      fs.writeFileSync(file, text, { encoding: 'latin1', mode: Number.parseInt(mode, 8) & 0o777 });
    }
  }
}
