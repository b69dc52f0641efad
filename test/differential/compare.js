// Plays one scenario under the original tool and under hookd, and judges what came of it.
import { ALLOWED } from './allowed/table.js';
import { playOnce } from './cache.js';
import { writeConfig } from './configs.js';
import { lostFiles } from './lost-work.js';
import { differences, same } from './outcome.js';
import { play } from './play/play.js';
import { report } from './report.js';
import { scriptOf } from './script.js';
import { Situation } from './situation.js';

/**
 * Returns `{fault, position, allowed, played, compared}`: a report and the action if hookd is at fault, the ids of the allowed
 * differences that came up, and counts of actions. Once an allowed difference has left the two
 * repositories unlike, later actions are checked only for lost work.
 */
export async function compare(scenario, managers) {
  const script = scriptOf(scenario);
  const config = writeConfig(scenario);
  const original = managers[scenario.format];
  const theirs = await playOnce(script, original);
  const ours = await play({ ...script, noDaemon: scenario.noDaemon }, managers.hookd);
  const result = { allowed: [], played: ours.steps.length, compared: 0 };

  let isAlike = true;
  for (const [position, step] of ours.steps.entries()) {
    const theirStep = theirs.steps[position];
    const situation = new Situation({ scenario, script, config, position, ours, theirs }, original);
    const problems = lostFiles(step, ours.commits, situation.command, situation.ignored).map(
      (name) => `work was lost in ${name}`,
    );
    if (step.leftJournal) problems.push('a journal was left open');
    if (isAlike) {
      result.compared++;
      problems.push(...(await unexplained(situation, result.allowed)));
      // Whether the next action is a retry depends on the exit code.
      isAlike = step.code === theirStep.code && same(step.after, theirStep.after);
    }
    if (problems.length > 0) {
      return { ...result, position, fault: report(situation, problems, result.allowed) };
    }
  }
  return result;
}

/** Each allowed difference in turn amends what is expected. What still differs then is a fault. */
async function unexplained(situation, allowed) {
  const { expected, found, scenario } = situation;
  let left = differences(expected, found);
  for (const row of ALLOWED.filter(({ formats }) => formats.includes(scenario.format))) {
    if (left.length === 0) break;
    await row.amend(situation);
    const now = differences(expected, found);
    if (!same(now, left)) allowed.push(row.id);
    left = now;
  }
  return left;
}
