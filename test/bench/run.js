// npm run bench [-- NAME...] [--rounds N], or npm run bench -- replay DIR.
// docs/performance.md gives the method.
import os from 'node:os';
import { parseArgs } from 'node:util';
import { benchAllFiles } from './all-files.js';
import { benchBuffer } from './buffer.js';
import { benchCommits } from './commits.js';
import { benchLoad } from './load.js';
import { benchPins } from './pins.js';
import { benchReplay } from './replay/main.js';
import { WORKLOADS } from './workloads.js';

const OTHERS = {
  'all-files': benchAllFiles,
  buffer: benchBuffer,
  load: benchLoad,
  pins: benchPins,
};

console.log(
  `${os.availableParallelism()} cores of ${os.cpus()[0].model}, ${os.type()}, Node ${process.version}\n`,
);
if (process.argv[2] === 'replay') process.exit(await benchReplay(process.argv.slice(3)));

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { rounds: { type: 'string' } },
});
const known = [...Object.keys(WORKLOADS), ...Object.keys(OTHERS)];
const wanted = positionals.length > 0 ? positionals : known;
if (!wanted.every((name) => known.includes(name))) {
  console.error(`The benchmarks are: ${known.join(', ')}, and by itself, replay DIR.`);
  process.exit(2);
}

const workloads = wanted.filter((name) => name in WORKLOADS);
let reached =
  workloads.length === 0 || (await benchCommits(workloads, values.rounds && Number(values.rounds)));
for (const name of wanted.filter((name) => name in OTHERS)) {
  console.error(`Measuring ${name}...`);
  if (!(await OTHERS[name]())) reached = false;
}
if (!reached) console.log('A goal was missed.');
process.exitCode = reached ? 0 : 1;
