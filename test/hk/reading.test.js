import fs from 'node:fs';
import path from 'node:path';
import t from 'tap';
import { Place } from '../../dist/daemon/config/document/place.js';
import { compileCondition } from '../../dist/daemon/config/hk/language/condition.js';
import { compileTemplate } from '../../dist/daemon/config/hk/language/template.js';
import { withFiles } from '../../dist/daemon/config/hk/scope.js';
import { planOf, refusal } from '../config/support.js';
import { CORPUS, needsCorpus } from '../support/tools.js';
import { hkJson, hkSandbox } from './support.js';

const repo = hkSandbox(t).repo({ a: '' });
const place = new Place({ name: 'hk.json', text: '', lines: [] });

t.test('templates', async (t) => {
  const scope = withFiles({ n: 2, empty: [], globs: '*.a *.b' }, ['a b.js', 'c.js']);
  const lines = {
    '{{files}} {{ globs }} {{ "$HOME" }}': "'a b.js' c.js *.a *.b $HOME",
    '{{ files | replace(from=".js", to=".ts") }}': "'a b.ts' c.ts",
    '--only={{ files_list | join(sep=",") }}': "--only='a b.js,c.js'",
    '{% for f in files_list %}-f {{f}}{% if not loop.last %} {% endif %}{% endfor %}':
      "-f 'a b.js' -f c.js",
    '{% if empty or x is defined %}a{% elif n * 2 > 3 %}b{% else %}c{% endif %}': 'b',
    'a  {{- x | default(value=n) -}}  b{# note #}': 'a2b',
    '{% raw %}{{.ID}}{% endraw %} ${x%}} {{ "}}" }}': '{{.ID}} ${x%}} }}',
    '{% if files_list[0] is ending_with(".js") and "c.js" in files_list %}y{% endif %}': 'y',
  };
  for (const [source, line] of Object.entries(lines)) {
    t.equal(compileTemplate(source, place).shellLine(scope), line);
  }
  t.throws(
    () => compileTemplate('{{ workspace }}', place).text(scope),
    /workspace }}` has no value/,
  );
});

t.test('conditions', async (t) => {
  const scope = { git: { staged_files: ['a.rs', 'b/Cargo.toml'], untracked_files: [] } };
  const verdicts = {
    'git.staged_files != [] && !(git.untracked_files != [])': true,
    'len(filter(git.staged_files, # endsWith ".rs")) == 2': false,
    '"a.rs" not in git.staged_files || none(git.staged_files, {# matches "^b/"})': false,
    'trim(exec("echo 3")) + "x" == "3x" ? exec("true") : false': true,
    'false and exec("exit 1")': false,
    'exec("echo a") | trim() | hasPrefix("b")': false,
  };
  for (const [source, verdict] of Object.entries(verdicts)) {
    t.equal(await compileCondition(source, place).holds(repo.context(), scope), verdict, source);
  }
});

t.test('what is wrong or unsupported is named', async (t) => {
  const cases = [
    [{ check: '{{ files | slugify }}' }, /s\.check: `slugify` is not supported/],
    [{ check: '{% set x = 1 %}' }, /`{% set x = 1 %}` is not supported/],
    [{ check: 'docker ps --format {{.ID}}' }, /`\.` is not expected.*raw/],
    [{ check: '{{ files' }, /`{{` is never closed/],
    [{ check: '{% if a %}' }, /endif %}` is missing/],
    [{ check: { linx: 'x' } }, /linx: unknown key.*linux/],
    [{ condition: 'test -f x' }, /s\.condition: .*exec\(/],
    [{ condition: 'git.staged_file != []' }, /Did you mean `staged_files`/],
    [{ glob: 'a[' }, /s\.glob: /],
    [{ exclude: { _type: 'regex', pattern: '(' } }, /s\.exclude: /],
    [{ dir: '../x' }, /s\.dir: this is outside/],
    [{ check: 'x', stage: ['a'] }, /s\.stage: the step has no `fix`/],
    [{ check: { argv: ['x'] }, shell: 'bash -c' }, /`argv` cannot be used with `shell`/],
    [{ match_any: [{}] }, /s\.match_any: this needs selectors/],
    [{ batch: 'often' }, /s\.batch: expected true or false/],
  ];
  for (const [s, message] of cases) {
    t.match(await refusal(planOf(repo.write(hkJson({ s })))), message);
  }

  const s = { chek: 'x', types: ['pyton'], depends: ['nobody'] };
  const { config } = await planOf(repo.write(hkJson({ s }, {}, { min_hk_version: '99.0.0' })));
  t.match(config.warnings, [
    /s\.chek: unknown key/,
    /asks for 99/,
    /never runs/,
    /`pyton`.*`python`/,
    /`nobody`/,
  ]);
});

t.test('a name is refused where it cannot be quoted', async (t) => {
  const { steps } = await planOf(
    repo.write(hkJson({ s: { shell: 'fish -c', check: 'x {{files}}' } })),
  );
  t.same(steps[0].action.template(['a b']), ['fish', '-c', "x 'a b'"]);
  t.throws(() => steps[0].action.template(["a\\'b"]), /cannot be quoted for fish/);
});

t.test('every config of the corpus loads and plans', needsCorpus, async (t) => {
  const names = fs.readdirSync(path.join(CORPUS, 'hk'));
  t.ok(names.length > 0);
  for (const name of names) {
    repo.write({ 'hk.json': fs.readFileSync(path.join(CORPUS, 'hk', name)) });
    const { config, steps } = await planOf(repo, { event: '*' });
    t.same(config.warnings, [], name);
    t.same(new Set(steps.map(({ id }) => id)), new Set(config.ids));
    for (const event of config.events) t.ok((await planOf(repo, { event })).steps.length > 0);
  }
});
