import t from 'tap';
import { inBothModes } from '../support/sandbox.js';

const hooks = '[{id: trailing-whitespace}, {id: check-json}]';

inBothModes(t, async (t, sandbox) => {
  t.test('built-ins report and fix in order when their files are shared out', async (t) => {
    const names = Array.from({ length: 901 }, (_, n) => `f${String(n).padStart(3, '0')}.json`);
    const odd = [0, 225, 226, 450, 451, 900].map((n) => names[n]);
    const content = (name) => (odd.includes(name) ? '{,} \n' : `"${'x'.repeat(400)}"\n`);
    const repo = sandbox.repo({
      'hookd.yaml': `repos: [{repo: builtin, hooks: ${hooks}}]\n`,
      ...Object.fromEntries(names.map((name) => [name, content(name)])),
    });
    const { code, stdout } = repo.install().hookd('run', '--all-files', '--json');
    const [spaces, json] = JSON.parse(stdout).steps;
    t.same([code, spaces.modified, json.exitCode], [1, odd, 1]);
    for (const { output } of [spaces, json]) t.same(output.match(/f\d+\.json/g), odd);
    t.same(new Set(odd.map((name) => repo.read(name))), new Set(['{,}\n']));
  });

  t.test('a hook is judged on what earlier ones left, wherever its files are', async (t) => {
    const names = Array.from({ length: 700 }, (_, n) => `f${String(n).padStart(3, '0')}.txt`);
    const config = `repos:
- repo: builtin
  hooks:
  - {id: trailing-whitespace, files: txt$, args: [--no-markdown-linebreak-ext], verbose: true}
  - {id: check-json}
- repo: local
  hooks:
  - {id: bare, name: bare, language: pygrep, entry: '^end\\n', files: txt$}
`;
    const repo = sandbox.repo(
      {
        'hookd.yaml': config,
        'a.json': '{}\n',
        ...Object.fromEntries(names.map((name) => [name, `${'x'.repeat(400)}\n`])),
      },
      { name: 'second' },
    );
    const run = () => JSON.parse(repo.hookd('run', '--all-files', '--json').stdout).steps;
    const verdicts = () => run().map(({ status }) => status);
    repo.install();
    t.match(run()[0], { status: 'passed', output: /^[^\n]*does nothing!\n?$/ }, 'said once');
    repo.write({ 'a.json': '{,}\n' });
    t.same(verdicts(), ['passed', 'failed', 'passed']);
    repo.write({ 'a.json': '{}\n', [names.at(-1)]: 'end \n' });
    t.same(verdicts(), ['failed', 'passed', 'failed'], 'the fix is what the pattern finds');
    repo.write({
      'hookd.yaml': config.replace('^end', '^(\\s+)+end'),
      [names.at(-1)]: `${' '.repeat(60)}\n`,
    });
    t.same(verdicts(), ['failed', 'passed', 'passed'], 'it never sees a line it could not finish');
  });
});
