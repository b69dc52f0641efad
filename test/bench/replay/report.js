import { median, ms, printTable } from '../measure.js';

const OUTPUT_LINES = 30;

/** What the two tools left differently after one commit. */
export function differences({ hookd, peer }) {
  const trees = Object.keys(peer.trees).filter((name) => peer.trees[name] !== hookd.trees[name]);
  return [...(hookd.passed === peer.passed ? [] : ['verdict']), ...trees];
}

export function printReport(results, { project, peerName, pause }) {
  printCommits(results, peerName);
  // Where the tools differ they did different work, so their times say nothing.
  const agreed = results.filter((result) => differences(result).length === 0);
  const timed = agreed.filter((result) => result.timed);
  if (timed.length > 0) {
    const peak = Math.max(...results.map(({ hookd }) => hookd.memoryBytes));
    printSteps(timed);
    printSummary(timed, { project, peerName, peak });
    if (pause) console.log(`hookd's commits came after a pause as long as ${peerName}'s.\n`);
  }
  for (const result of results) printOutput(result, peerName);
  console.log(`Verdict and trees agree in ${agreed.length} of ${results.length} commits.`);
}

function printCommits(results, peerName) {
  const cell = (outcome) => `${verdict(outcome)}, ${ms(outcome.ms)}`;
  printTable(
    ['Commit', 'Files', peerName, 'hookd', 'Differences'],
    results.map((result) => [
      result.commit.id + (result.timed ? '' : ' (warm-up)'),
      result.commit.files.length,
      cell(result.peer),
      cell(result.hookd),
      differences(result).join(', ') || 'none',
    ]),
  );
}

/** Steps can run side by side, or inside a script's step, so shares can add up to over 100%. */
function printSteps(results) {
  const total = sum(results.map(({ hookd }) => hookd.ms));
  const steps = new Map();
  for (const run of results.flatMap(({ hookd }) => hookd.runs)) {
    for (const step of run.steps.filter(({ status }) => status !== 'skipped')) {
      const name = `${run.event}: ${step.project ? `${step.project}:` : ''}${step.id}`;
      steps.set(name, [...(steps.get(name) ?? []), step]);
    }
  }
  printTable(
    ['Step', 'Median', "Share of hookd's time", 'Ran as', 'Why cold'],
    [...steps].map(([name, runs]) => {
      const times = runs.map((step) => step.durationMs);
      const cold = runs.filter((step) => step.runner === 'process');
      return [
        name,
        ms(median(times)),
        `${Math.round((100 * sum(times)) / total)}%`,
        tally(runs.map((step) => step.runner)),
        tally(cold.map((step) => step.coldReason ?? 'no reason given')),
      ].map((text) => text.replaceAll('|', '\\|').replaceAll('\n', ' '));
    }),
  );
}

function printSummary(results, { project, peerName, peak }) {
  const [peer, hookd] = ['peer', 'hookd'].map((tool) => results.map((result) => result[tool].ms));
  printTable(
    [
      ...['Project', 'Commits', `${peerName}, median`, 'Slowest', 'hookd, median', 'Slowest'],
      ...['Ratio', 'Peak memory'],
    ],
    [
      [
        ...[project, results.length],
        ...[peer, hookd].flatMap((times) => [ms(median(times)), ms(Math.max(...times))]),
        `${(median(peer) / median(hookd)).toFixed(1)}x`,
        `${Math.round(peak / 2 ** 20)} MB`,
      ],
    ],
  );
}

/** Both tools' output where they differ, and the peer's where both refuse. */
function printOutput(result, peerName) {
  const print = (name, outcome) => {
    const lines = outcome.output.trimEnd().split('\n').slice(-OUTPUT_LINES);
    console.log(`${name} ${verdict(outcome)} ${result.commit.id}:`);
    console.log(`${lines.map((line) => `    ${line}`).join('\n')}\n`);
  };
  const differs = differences(result).length > 0;
  if (differs || !result.peer.passed) print(peerName, result.peer);
  if (differs) print('hookd', result.hookd);
}

const verdict = ({ passed }) => (passed ? 'passed' : 'refused');

const sum = (values) => values.reduce((total, value) => total + value, 0);

function tally(words) {
  return [...new Set(words)]
    .map((word) => `${word} (${words.filter((other) => other === word).length})`)
    .join('; ');
}
