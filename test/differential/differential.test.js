// The quick form. `npm run test:differential` runs the same with 1,500 cases for each format.
import t from 'tap';
import { Sandbox } from '../support/sandbox.js';
import { needs } from '../support/tools.js';
import { FORMATS } from './play/originals.js';
import { runCases, shrink, startManagers } from './run.js';

const CASES = 12;

/** Cases in which a long run has found a fault. A change to the generator gives them other content. */
const FOUND = [
  ['pre-commit', 540, 'a fix to a last line with no newline is not taken for made already'],
  ['lint-staged', 224, 'a step that is run again finds its files as they were'],
  ['lint-staged', 251, 'a commit that only deletes files counts as empty'],
  ['lint-staged', 1072, 'a commit that a task has emptied by itself is refused'],
  ['lefthook', 1148, '{all_files} has a file that an earlier job staged'],
  ['lefthook', 605, "an earlier job's change to one of {all_files} is not taken for a save"],
  ['lint-staged', 1397, 'a file whose line endings a task changed does not stop a merge'],
];

t.test('generated cases', needs('python3'), async (t) => {
  const sandbox = new Sandbox(t);
  const managers = await startManagers(sandbox);

  for (const format of FORMATS) {
    await t.test(`hookd does what ${format} does`, async (t) => {
      const { clean, compared, faults } = await runCases(managers, {
        format,
        seed: 1,
        cases: CASES,
      });
      for (const { seed } of faults.slice(0, 1)) {
        t.comment(`Seed ${seed}:\n${(await shrink(managers, { format, seed }))?.fault}`);
      }
      t.strictSame(faults, []);
      t.equal(clean, CASES);
      t.ok(compared > CASES, 'later actions are compared too');
    });
  }

  for (const [format, seed, name] of FOUND) {
    const { faults } = await runCases(managers, { format, seed, cases: 1 });
    t.strictSame(faults, [], `${format}: ${name}`);
  }

  /** A stand-in for hookd whose every hook is this script. */
  const faulty = (script) => {
    const folder = sandbox.folder('faulty').write({ hook: `#!/bin/sh\n${script}\n` });
    return { ...managers, hookd: { ...managers.hookd, shim: () => folder.path('hook') } };
  };

  await t.test('a manager that runs nothing is caught, and the case is shrunk', async (t) => {
    const { scenario, fault } = await shrink(faulty('exit 0'), {
      format: 'lefthook',
      seed: 10,
      tries: 25,
    });
    t.match(fault, 'only the original gave');
    t.strictSame([scenario.actions.length, scenario.config.hooks.length], [1, 1]);
  });

  await t.test('a manager that discards unstaged edits is caught', async (t) => {
    const { faults } = await runCases(faulty('git checkout -q -- .'), {
      format: 'lefthook',
      seed: 1,
      cases: 6,
    });
    t.ok(faults.some(({ fault }) => fault.includes('work was lost in')));
  });
});
