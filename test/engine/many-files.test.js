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
});
