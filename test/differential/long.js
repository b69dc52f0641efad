// Usage: npm run test:differential -- [CASES] [SEED] [FORMAT]
// HOOKD_CHECKOUT names another built copy of hookd to test, such as an earlier release.
import os from 'node:os';
import { Sandbox } from '../support/sandbox.js';
import { FORMATS } from './play/originals.js';
import { runCases, shrink, startManagers } from './run.js';

const [cases = 1500, seed = 1] = process.argv.slice(2, 4).map(Number);
const formats = process.argv[4] ? [process.argv[4]] : FORMATS;
if (!(
  Number.isInteger(cases) &&
  cases > 0 &&
  Number.isInteger(seed) &&
  FORMATS.includes(formats[0])
)) {
  console.error(`Usage: npm run test:differential -- [CASES] [SEED] [${FORMATS.join('|')}]`);
  process.exit(2);
}

const sandbox = new Sandbox();
process.once('SIGINT', () => sandbox.dispose().finally(() => process.exit(130)));
try {
  const managers = await startManagers(sandbox, process.env.HOOKD_CHECKOUT);
  for (const format of formats) await runFormat(managers, format);
} finally {
  await sandbox.dispose();
}

async function runFormat(managers, format) {
  const started = Date.now();
  const { clean, played, compared, allowed, faults } = await runCases(managers, {
    ...{ format, seed, cases, jobs: os.availableParallelism() },
    onFault: ({ seed, fault }) => console.log(`\n=== ${format}, seed ${seed}\n${fault}`),
  });
  const seconds = Math.round((Date.now() - started) / 1000);
  console.log(`\n${format}: ${clean} of ${cases} cases from seed ${seed} are clean (${seconds} s)`);
  console.log(`${compared} of ${played} actions compared. Allowed differences:`, allowed);
  if (faults.length === 0) return;

  process.exitCode = 1;
  console.log(`Failing seeds: ${faults.map((each) => each.seed).join(' ')}. Shrinking the first.`);
  const smallest = await shrink(managers, { format, seed: faults[0].seed });
  console.log(smallest?.fault ?? 'It passed this time.');
}
