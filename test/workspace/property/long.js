// Usage: npm run test:kills -- [CASES] [SEED]
import { Sandbox } from '../../support/sandbox.js';
import { randomTrials } from './trial.js';

const [cases = 2000, seed = Date.now() % 1e6] = process.argv.slice(2).map(Number);
const sandbox = new Sandbox();
console.log(`${cases} cases of each event, seed ${seed}`);
try {
  const events = ['kill', 'save', 'fail'];
  console.log('All held:', await randomTrials(sandbox, { seed, cases, events }));
} finally {
  await sandbox.dispose();
}
