// npm run bench -- replay DIR: a real project's recent commits, under hookd and under its own tool.
import path from 'node:path';
import { parseArgs } from 'node:util';
import { checkCheckout, SetupError } from './checkout.js';
import { recentCommits } from './history.js';
import { peerOf } from './peers.js';
import { differences, printReport } from './report.js';
import { Turns } from './turns.js';

const USAGE = `Usage: npm run bench -- replay DIR [--commits N] [--warm-up N] [--pause]

  DIR          A checkout with its dependencies installed. It is copied, and not changed
  --commits N  How many commits to time. Default: 10
  --warm-up N  How many commits come before those, compared but not timed. Default: 3
  --pause      Between the edit and hookd's commit, wait as long as the peer's commit took`;

/** Returns the exit code: 1 if the tools differ, and 2 if the replay could not be done. */
export async function benchReplay(args) {
  // The daemon is in a session of its own, so an interrupted replay must live on to stop it.
  const interrupt = new AbortController();
  for (const name of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(name, () => interrupt.abort());
  try {
    return await replay({ ...readOptions(args), signal: interrupt.signal });
  } catch (error) {
    if (interrupt.signal.aborted) return 130;
    console.error(error instanceof SetupError ? error.message : error);
    return 2;
  }
}

async function replay({ dir, count, warmUp, pause, signal }) {
  checkCheckout(dir);
  const peer = peerOf(dir);
  const commits = recentCommits(dir, warmUp + count);
  if (commits.length <= warmUp) {
    throw new SetupError(
      `${dir} has ${commits.length} commits that touch source and no lock file or config, and ` +
        `the warm-up takes ${warmUp}. Fetch more history, or lower --warm-up.`,
    );
  }

  const results = [];
  const turns = new Turns(signal);
  try {
    console.error(`Installing ${peer.name} and hookd in copies of ${dir}...`);
    await turns.setUp(dir, peer);
    for (const [index, commit] of commits.entries()) {
      console.error(`Commit ${index + 1} of ${commits.length}: ${commit.id}`);
      const outcomes = await turns.play(commit, { pause, peerFirst: index % 2 === 0 });
      results.push({ commit, timed: index >= warmUp, ...outcomes });
    }
  } finally {
    await turns.close();
  }

  printReport(results, { project: path.basename(dir), peerName: peer.name, pause });
  if (results.some((result) => differences(result).length > 0)) return 1;
  if (!results.some((result) => result.peer.passed)) {
    throw new SetupError(
      'Both tools refused every commit. See above whether a dependency is missing, and install it.',
    );
  }
  return 0;
}

function readOptions(args) {
  const { values, positionals } = parse(args);
  if (positionals.length !== 1) throw new SetupError(`Name one folder.\n\n${USAGE}`);
  const number = (name, least) => {
    if (/^\d+$/.test(values[name]) && Number(values[name]) >= least) return Number(values[name]);
    throw new SetupError(`--${name} takes a whole number from ${least}, not "${values[name]}".`);
  };
  return {
    // npm runs a script in the package's folder, and notes in INIT_CWD where it was called.
    dir: path.resolve(process.env.INIT_CWD ?? '', positionals[0]),
    count: number('commits', 1),
    warmUp: number('warm-up', 0),
    pause: values.pause,
  };
}

function parse(args) {
  const options = {
    commits: { type: 'string', default: '10' },
    'warm-up': { type: 'string', default: '3' },
    pause: { type: 'boolean', default: false },
  };
  try {
    return parseArgs({ args, options, allowPositionals: true });
  } catch (error) {
    throw new SetupError(`${error.message}\n\n${USAGE}`);
  }
}
