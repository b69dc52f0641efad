import t from 'tap';
import { compilePythonRegex } from '../../dist/daemon/files/python-regex.js';
import { needsCorpus } from '../support/tools.js';
import { corpusMappings, distinctStrings } from './corpus.js';
import { compareWithPython, needsPython } from './python-re.js';

const r = String.raw;

// A pattern, a subject, and the text that is found.
const AS_IN_PYTHON = [
  ['(?x)^(\n  a\\ b|  # comment\n  c[ #]\\#\n)$', 'c #', 'c #'],
  ['(?x) a # a comment goes on \\\n here \n b', 'ab', 'ab'],
  ['(?x)a {2} b{ 2}', 'aab{2}', 'aab{2}'],
  ['a(?#note)+', 'aa', 'aa'],
  ['a$', 'a\n', 'a'],
  [r`a\Z`, 'a\n', undefined],
  ['a.b', 'a\rb', 'a\rb'],
  ['(?m)^b', 'a\rb', undefined],
  [r`\d\w\s`, '٣é\x1c', '٣é\x1c'],
  [r`\bb`, 'éb', undefined],
  [r`(?a)\bb`, 'éb', 'b'],
  [r`\B`, 'a😀a', undefined],
  ['a{,2}{}{x', 'aaa{}{x', 'aa{}{x'],
  [r`\"\101\x42\u0043\0`, '"ABC\0', '"ABC\0'],
  ['[]a][^]a]', ']b', ']b'],
  [r`[^\W_]+`, '_é1‿', 'é1'],
  ['(?:[^a]b)+', 'abcb', 'cb'],
  ['a(?i:b)c', 'aBC aBc', 'aBc'],
  ['(?i)[a-z]+', 'İıſK', 'İıſK'],
  ['a++a|(?>b*)b', 'aabb', undefined],
  ['(?:a|ab){2}+', 'aba', undefined],
  [r`(?P<q>['"]).*?(?P=q)`, `"a'b"`, `"a'b"`],
  [r`(a)?b\1`, 'b', undefined],
  [r`^(<)?a(?(1)>|!)`, 'a!', 'a!'],
  [r`(?<=(a)\w)\1`, 'aba', 'a'],
  [r`(.*/)?b`, 'a\na/a/b', 'a/a/b'],
  [r`(a+)b\1$`, 'aaba', 'aba'],
  ['^..$', 'é', 'Ã©', { bytes: true }],
  [r`\s`, 'à', undefined, { bytes: true }],
  [r`\b(\w+) \1\b`, 'The the', 'The the', { bytes: true, ignoreCase: true }],
];

const AS_IN_RUST = [
  [r`(?<c>.)\k<c>`, 'abb', 'bb'],
  [r`\p{Lu}\pL\P{L}`, 'aÉé1', 'Éé1'],
  [r`[\p{greek}\d]+`, 'aβ1', 'β1'],
  [r`(?i)\p{Lu}`, '1é', 'é'],
  [r`\x{1F600}\z`, '😀', '😀'],
  ['^a(?i)b', 'aB', 'aB'],
  ['^a(?i)b', 'AB', undefined],
  ['(a(?i)b)c', 'aBC', undefined],
  ['(?<!^|a/)b.', 'b1a/b2b3', 'b3'],
];

t.test('finds what the pattern means', async (t) => {
  for (const [source, subject, found, options] of [...AS_IN_PYTHON, ...AS_IN_RUST]) {
    const text = options?.bytes ? Buffer.from(subject).toString('latin1') : subject;
    const regex = structuredClone(compilePythonRegex(source, options));
    t.equal(regex.exec(text)?.[0], found, JSON.stringify(source));
  }
});

t.test('Python agrees with those examples', needsPython, async (t) => {
  const { same } = compareWithPython(
    AS_IN_PYTHON.map(([source, subject, , options = {}]) => ({
      source,
      options,
      subjects: [subject],
    })),
  );
  t.same(
    same.map(({ source }) => source),
    AS_IN_PYTHON.map(([source]) => source),
  );
});

t.test('an invalid pattern is refused with the fault and its place', async (t) => {
  for (const [source, message, options] of [
    ['*.py', 'there is nothing to repeat, at character 1 of `*.py`'],
    ['(?x)^(\n  a|\n  b[\n)$', '"[" is never closed, at line 3, character 4 of `b[`'],
    ['é(a', '"(" is never closed, at character 2 of `é(a`', { bytes: true }],
    ['a)', '")" closes no group, at character 2'],
    [r`src\lib`, r`unknown escape \l, at character 4`],
    [r`[\w-.]`, 'a range must run from one character to a later one, at character 2'],
    ['a{2,1}', 'the counts of {2,1} are in the wrong order'],
    [r`(a)\2`, 'no group 2 ends before this reference'],
    [r`\p{Nonsense}`, 'unknown Unicode property'],
    ['('.repeat(10_000), 'groups are nested too deeply'],
  ]) {
    const expected = {
      name: 'HookdError',
      message: `Invalid regular expression: ${message}`,
      remedy: /./,
    };
    t.throws(() => compilePythonRegex(source, options), expected, message);
  }
});

t.test('what JavaScript would match differently is refused', async (t) => {
  for (const source of [
    r`(?:(a)|b)*\1`,
    r`(a*)?\1`,
    r`(a*)+\1`,
    r`(?i)(\w)\1`,
    '(?>(?:|a)*)',
    '(?(1)a|b)(c)',
    r`\N{EM DASH}`,
    'a'.repeat(40_000),
  ]) {
    const expected = {
      name: 'HookdError',
      message: /^Unsupported regular expression/,
      remedy: /./,
    };
    t.throws(() => compilePythonRegex(source), expected, source.slice(0, 20));
  }
});

t.test('a long list of paths compiles', async (t) => {
  const paths = Array.from({ length: 2000 }, (_, index) => `src/module${index}/index.py`);
  const regex = compilePythonRegex(`(?x)^(${paths.join('|\n')})$`);
  t.same([regex.test(paths[1999]), regex.test('src/module2000/index.py')], [true, false]);
});

t.test('every pattern in the corpus', { ...needsPython, ...needsCorpus }, async (t) => {
  const mappings = corpusMappings('pre-commit', 'manifest', 'prek');
  const filters = distinctStrings(mappings.flatMap(({ files, exclude }) => [files, exclude]));
  const searches = distinctStrings(
    mappings.map((hook) => hook.language === 'pygrep' && hook.entry),
  );
  const cases = [
    ...filters.map((source) => ({ source, options: {} })),
    ...searches.map((source) => ({ source, options: { bytes: true } })),
  ].map((given) => ({ ...given, subjects: nearMatches(given.source) }));

  const { same, ...others } = compareWithPython(cases);
  t.same(Object.values(others).flat(), []);
  const matching = same.filter(({ matches }) => matches > 0).length;
  t.comment(`${same.length} patterns, of which ${matching} matched a subject`);
  t.ok(matching > 100 && matching > same.length * 0.7, 'the subjects reach most patterns');
});

/** The pattern's own words: as they are, with a choice made in each group, and slightly changed. */
function nearMatches(source) {
  const body = source.replace(/\(\?[a-z]+\)|\?:/g, '').replace(/\s*\n\s*/g, '');
  const choosing = (pick) => {
    let text = body;
    for (let depth = 0; depth < 4; depth++) {
      text = text.replace(/\(([^()]*)\)/g, (_, inside) => inside.split('|').at(pick));
    }
    return text;
  };
  return [body, choosing(0), choosing(-1)]
    .flatMap((text) => text.split('|').slice(0, 8))
    .map((text) =>
      text
        .replace(/\.[*+]/g, 'é')
        .replace(/\\s/g, ' ')
        .replace(/\\b|[\\^$()?*+]/g, ''),
    )
    .flatMap((text) => [text, `a/${text}`, `${text}x`, `${text}\n`, text.toUpperCase()]);
}
