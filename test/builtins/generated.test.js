// A longer run: TAP_TIMEOUT=0 FUZZ_SCALE=100 FUZZ_SEED=2 node test/builtins/generated.test.js
import t from 'tap';
import { Sandbox } from '../support/sandbox.js';
import { needs } from '../support/tools.js';
import { compareWithOriginals } from './compare.js';
import { GENERATORS } from './generate.js';
import { Random } from './random.js';

const { FUZZ_SEED = 1, FUZZ_SCALE = 1 } = process.env;
// The original of check-merge-conflict starts git for each case.
const CASES = {
  'check-merge-conflict': 50,
  'check-yaml': 2000,
  'check-xml': 1500,
  'check-toml': 1500,
};
const repo = new Sandbox(t).repo();

for (const [id, generate] of Object.entries(GENERATORS)) {
  const count = (CASES[id] ?? 400) * FUZZ_SCALE;
  t.test(`${id} agrees with the original`, needs('python3'), async (t) => {
    const random = new Random(Number(FUZZ_SEED));
    const cases = Array.from({ length: count }, () => ({ id, files: ['f'], ...generate(random) }));
    const { differences, declined, passed, failed } = await compareWithOriginals(repo, cases);
    t.comment(
      `${id}: ${passed} passed, ${failed} failed, ${declined.length} declined, ${differences.length} differed`,
    );
    const shortest = differences.sort((a, b) => a.content.length - b.content.length).slice(0, 5);
    t.same(shortest, [], 'same verdict, bytes and message');
    t.ok(Math.min(passed, failed) > count / 50, 'both verdicts occur');
    t.ok(declined.length <= count / 20, 'few are left to the original');
  });
}
