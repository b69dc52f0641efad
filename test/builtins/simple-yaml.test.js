// A longer run: TAP_TIMEOUT=0 FUZZ_SCALE=100 FUZZ_SEED=2 node test/builtins/simple-yaml.test.js
import t from 'tap';
import { isSimplyValid } from '../../dist/daemon/builtins/formats/yaml-simple.js';
import { Sandbox } from '../support/sandbox.js';
import { needs } from '../support/tools.js';
import { compareWithOriginals, utf8 } from './compare.js';
import { everydayYaml } from './generate-yaml.js';
import { Random } from './random.js';

const { FUZZ_SEED = 1, FUZZ_SCALE = 1 } = process.env;

t.test('everyday YAML needs no parser', async (t) => {
  const workflow = `# Checks
---
name: CI
on:
  push:
    branches: [main, 'release/*']
permissions: {}
jobs:
  test:
    timeout-minutes: 10 # plenty
    steps:
    - uses: actions/checkout@v4

    - name: "Test: all"
      run: |
        make: it # all
          so
      env:
        URL: http://localhost:80/#top
`;
  t.ok(isSimplyValid(workflow));
  t.notOk(isSimplyValid(`${workflow}name: again\n`), 'a key that repeats');
  t.notOk(isSimplyValid(`${workflow}     stray: 1\n`), 'a key out of line');
  t.notOk(isSimplyValid(`${workflow}---\na: 1\n`), 'a second document');
});

t.test('long lines are judged', async (t) => {
  const spaces = ' '.repeat(500_000);
  t.notOk(isSimplyValid(`a: b${spaces}: c\n`));
  t.notOk(isSimplyValid(`${spaces}a:${spaces}]\n`));
  t.ok(isSimplyValid(`a: b${':c'.repeat(500_000)}\n`));
  t.ok(isSimplyValid(`a: [${'1,'.repeat(500_000)}1]\n`));
  t.ok(isSimplyValid('\n'.repeat(1_000_000)));
});

t.test('the original passes whatever is taken for simple', needs('python3'), async (t) => {
  const random = new Random(Number(FUZZ_SEED));
  const texts = Array.from({ length: 15_000 * FUZZ_SCALE }, () => everydayYaml(random));
  const simple = [...new Set(texts)].filter(isSimplyValid);
  t.ok(simple.length > texts.length / 10 && simple.length < texts.length / 2, 'both kinds occur');
  const { differences, failed } = await compareWithOriginals(
    new Sandbox(t).repo(),
    simple.map((text) => ({ id: 'check-yaml', files: ['f'], content: utf8(text) })),
  );
  t.same(differences.slice(0, 5), []);
  t.equal(failed, 0);
});
