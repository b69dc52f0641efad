import t from 'tap';
import { Sandbox } from '../support/sandbox.js';
import { prepare, randomTrials, trial } from './property/trial.js';

const sandbox = new Sandbox(t);

// One file that merges and one that conflicts, so that every kind of step is taken.
const files = [
  { name: 'a.txt', type: 'lf', staged: true, change: 'edit', line: 11, fixer: 'header' },
  { name: 'd/e.txt', type: 'lf', staged: true, change: 'edit', line: 5, fixer: 'oneLine' },
];

for (const [event, title] of Object.entries({
  kill: 'a kill',
  save: "an editor's save",
  fail: 'a failed write',
})) {
  t.test(`nothing is lost to ${title} at any step of saving, hiding and restoring`, async (t) => {
    const subject = await prepare(sandbox, { files });
    t.ok(subject.steps[event] > 40, 'the steps are seen');
    for (let at = 1; at <= subject.steps[event]; at++) {
      await trial(subject, { event, at, atomic: at % 2 === 0 });
    }
  });
}

t.test('nothing is lost in random trees with random fixers', async (t) => {
  const events = ['kill', 'save', 'fail'];
  const counts = await randomTrials(sandbox, { seed: 1, cases: 32, events });
  t.match(counts, { kill: 32, save: 32, fail: 32 });
});
