import t from 'tap';
import { compileGlob } from '../../dist/daemon/files/glob.js';

const DIALECTS = ['globset', 'globset-literal-separator', 'gobwas', 'doublestar', 'picomatch'];

// A glob, a path, and for each dialect in turn whether it matches (y), does not (-) or is invalid (!).
const TABLE = [
  ['*.js', 'a.js', 'yyyyy'],
  ['*.js', '.js', 'yyyyy'],
  ['*.js', 'src/.a.js', 'y-y-y'],
  ['*.js', 'a.JS', '-----'],
  ['*.js', 'a.js\n', '-----'],
  ['src/*.js', 'src/a/b.js', 'y-y--'],
  ['**/*.js', 'a.js', 'yy-yy'],
  ['src/**/*.js', 'src/a.js', 'yy-yy'],
  ['src/**/a.js', 'src/a.js', 'yyyyy'],
  ['src/**', 'src', '---yy'],
  ['src/**', 'src/a\nb/c', 'yyyy-'],
  ['a.js', 'src/a.js', '----y'],
  ['a?b', 'a/b', 'y-y--'],
  ['a[!x]b', 'a/b', 'y-yy-'],
  ['[^a]', 'b', 'yy-yy'],
  ['[a-c0-9]', '1', 'yy!yy'],
  ['[[:digit:]]', '1', 'yy--y'],
  ['a.js{,x}', 'a.js', '--yyy'],
  ['{a,{b,c}}.js', 'c.js', 'yyyyy'],
  ['{**,a}/b', 'x/y/b', 'y-yyy'],
  ['\\*.js', '*.js', 'yyyyy'],
  ['é😀.*', 'é😀.js', 'yyyyy'],
  ['!*.js', 'src/a.ts', '----y'],
  ['!*.js', 'src/a.js', '-----'],
  ['!(*.test).js', 'src/a.js', '----y'],
  ['pages/(app)/[id].js', 'pages/(app)/[id].js', '----y'],
  ['[a', '[a', '!!!!!'],
  ['{a,b', 'a', '!!y!!'],
  ['a}', 'a}', '!!y!y'],
];

function verdict(glob, dialect, path) {
  try {
    return structuredClone(compileGlob(glob, dialect)).regex.test(path) ? 'y' : '-';
  } catch (error) {
    if (error.name !== 'HookdError') throw error;
    return '!';
  }
}

t.test('where the dialects agree and differ', async (t) => {
  for (const [glob, path, wanted] of TABLE) {
    const found = DIALECTS.map((dialect) => verdict(glob, dialect, path)).join('');
    t.equal(found, wanted, JSON.stringify([glob, path]));
  }
});

t.test('options', async (t) => {
  for (const dialect of DIALECTS) {
    const { text, regex } = compileGlob('É[A-C].js', dialect, { ignoreCase: true });
    t.same([text, regex.test('éb.JS'), regex.test('éd.js')], ['É[A-C].js', true, false], dialect);
    t.ok(compileGlob('a.js{,x}', dialect, { emptyAlternates: true }).regex.test('a.js'), dialect);
  }
});

t.test('a bad glob is refused with the fault and its place', async (t) => {
  for (const [glob, dialect, message] of [
    ['*.{js,ts', 'globset', 'Invalid glob: "{" is never closed, at character 3 of `*.{js,ts`'],
    ['[z-a]', 'globset', 'the range runs backwards, at character 2'],
    ['[a-z0-9]', 'gobwas', '"]" must follow a range'],
    ['{'.repeat(10_000), 'gobwas', 'braces are nested too deeply'],
    ['{a,b}'.repeat(40), 'doublestar', 'braces that combine in more than 2000 ways'],
    ['@(a', 'picomatch', 'Invalid glob `@(a`: Missing closing: ")"'],
  ]) {
    t.throws(
      () => compileGlob(glob, dialect),
      { name: 'HookdError', message, remedy: /./ },
      message,
    );
  }
});
