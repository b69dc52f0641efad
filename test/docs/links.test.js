import fs from 'node:fs';
import path from 'node:path';
import t from 'tap';
import { ROOT } from '../support/sandbox.js';

const pagesIn = (folder) =>
  fs
    .readdirSync(path.join(ROOT, folder), { recursive: true })
    .filter((name) => name.endsWith('.md'))
    .map((name) => path.join(folder, name));

const MANUAL = pagesIn('docs');

t.test('links between pages lead to a file, and to a heading in it', async (t) => {
  for (const page of ['README.md', 'llms.txt', ...MANUAL, ...pagesIn('skills')]) {
    const broken = linksOf(page).filter(
      ({ file, anchor }) =>
        !fs.existsSync(path.join(ROOT, file)) || (anchor && !anchorsOf(file).includes(anchor)),
    );
    t.strictSame(broken, [], page);
  }
});

t.test('the README links to every page of the manual', async (t) => {
  const linked = linksOf('README.md').map(({ file }) => file);
  const unlisted = MANUAL.filter((page) => !linked.includes(page));
  t.strictSame(unlisted, []);
});

function linksOf(page) {
  const text = proseOf(page).replace(/`[^`]*`/g, '');
  return [...text.matchAll(/\]\((?!\w+:)([^)#]*)#?([^)]*)\)/g)].map(([, target, anchor]) => ({
    file: target ? path.join(path.dirname(page), target) : page,
    anchor,
  }));
}

/** As GitHub makes them. */
function anchorsOf(page) {
  return [...proseOf(page).matchAll(/^#+ (.+)/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );
}

function proseOf(page) {
  return fs.readFileSync(path.join(ROOT, page), 'utf8').replace(/^ *```[^]*?^ *```/gm, '');
}
