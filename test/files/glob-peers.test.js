// Each dialect selects the same files as a tool that uses its library.
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import fc from 'fast-check';
import t from 'tap';
import { compileGlob } from '../../dist/daemon/files/glob.js';
import { localHooks, Sandbox } from '../support/sandbox.js';
import { needs, nodeTools, pythonTools } from '../support/tools.js';
import { corpusMappings, distinctStrings } from './corpus.js';
import { concat, joined, oneOf, sample } from './generated.js';

const FOLDERS = ['', 'src/', 'src/lib/', 'src/a/lib/', 'lib/', 'test/src/', '.github/workflows/'];
const NAMES =
  'index.js a.js B.JS a.ts a.jsx a.test.js .a.js é.py a.json a.yml a.md a.go a.rs Makefile';
const PATHS = FOLDERS.flatMap((folder) => NAMES.split(' ').map((name) => folder + name)).sort();

const folder = oneOf`src/ lib/ **/ **/ */ {src,lib}/ s*/ [!s]*/`;
const name = oneOf`* ** *.js **.js *.JS *.{js,ts} *.js{,x} index.js index.* *.test.* {index,a}.js
  *.[jt]s [a-c].js ?.js .* é.* \a.js {*.js,*.ts} Makefile`;
const generated = (count, ...more) =>
  sample(concat(joined(folder, 0, 2), fc.oneof(name, ...more)), count);
// The text before the stars and the text after them could share a slash.
const OVERLAPPING = ['src/**/index.js', 'src/*/a.js', 'src/**/*.js', '{src,lib}/**/index.js'];
const inCorpus = (format) => corpusMappings(format).map(({ glob }) => glob);

const repo = new Sandbox(t).repo(Object.fromEntries(PATHS.map((file) => [file, ''])));

/** A shell line that records the files that glob number `index` was given. */
const record = (label, index) => `printf '%s\\n' >>../${label}-${index}`;

function recorded(label, index) {
  const log = `../${label}-${index}`;
  return repo.exists(log) ? repo.read(log).trimEnd().split('\n').sort() : [];
}

function compare(t, globs, selectedByPeer, dialect, options) {
  const select = (glob) => {
    const { regex } = compileGlob(glob, dialect, options);
    return PATHS.filter((file) => regex.test(file));
  };
  const wanted = Object.fromEntries(
    globs.map((glob, index) => [glob, selectedByPeer(glob, index)]),
  );
  t.same(Object.fromEntries(globs.map((glob) => [glob, select(glob)])), wanted);
  t.ok(Object.values(wanted).filter((files) => files.length > 0).length > 20, 'enough globs match');
}

t.test('globset, as in prek', needs('python3'), async (t) => {
  const globs = distinctStrings([...generated(80), ...inCorpus('prek'), ...inCorpus('hk')]);
  const hooks = globs.map((glob, index) => ({
    id: `g${index}`,
    entry: `sh -c "${record('prek', index)} \\"$@\\"" sh`,
    files: { glob },
    require_serial: true,
  }));
  repo.write(localHooks(hooks));
  const bin = await pythonTools();
  const env = { PATH: `${bin}:${repo.sandbox.env.PATH}` };
  t.has(repo.run([path.join(bin, 'prek'), 'run', '--all-files'], { env }), { code: 0 });
  compare(t, globs, (_, index) => recorded('prek', index), 'globset');
});

for (const dialect of ['gobwas', 'doublestar']) {
  t.test(`${dialect}, as in lefthook`, async (t) => {
    const globs = distinctStrings([...generated(80), ...OVERLAPPING, ...inCorpus('lefthook')]);
    const jobs = globs.map((glob, index) => ({ glob, run: `${record(dialect, index)} {files}` }));
    const files = 'git -c core.quotePath=false ls-files';
    repo.write({
      'lefthook.json': JSON.stringify({ glob_matcher: dialect, globs: { files, jobs } }),
    });
    const lefthook = path.join(await nodeTools(['lefthook@2.2.4']), 'lefthook/bin/index.js');
    t.has(repo.run([process.execPath, lefthook, 'run', 'globs', '--no-auto-install']), { code: 0 });
    compare(t, globs, (_, index) => recorded(dialect, index), dialect, { ignoreCase: true });
  });
}

t.test('picomatch, as in lint-staged', async (t) => {
  const module = path.join(
    await nodeTools(['lint-staged@17.7.0']),
    'lint-staged/lib/matchFiles.js',
  );
  const { matchFiles } = await import(pathToFileURL(module));
  const own = generated(400, oneOf`!(*.test).js *.@(js|ts) *.(js|ts) +(a|b).* [^a]* {a..c}.js`);
  const globs = distinctStrings([
    ...own.flatMap((glob) => [glob, `!${glob}`, `./${glob}`]),
    ...corpusMappings('lint-staged').flatMap(Object.keys),
  ]);
  const files = PATHS.map((filepath) => ({ filepath }));
  compare(t, globs, (glob) => matchFiles(files, glob).map(({ filepath }) => filepath), 'picomatch');
});
