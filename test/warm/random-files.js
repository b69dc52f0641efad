// Holds a warm tool to a cold one while files change at random among given versions.
import fs from 'node:fs';
import { picker, seedAndRounds } from './random-edits.js';

/**
 * `versions` lists the texts that each file can have, with null for absent. The first is written at
 * the start. Each round changes three files, which adds, deletes, edits and upgrades by turns, and
 * at times puts all of them back as they were some rounds ago, as a switch of branch does.
 * `commands` are functions of the names that exist. A change to a file that `restarts` matches may
 * cost a new process.
 */
export async function agreesThroughRandomFiles(project, options) {
  const { versions, commands, restarts, env, coldEnv, tidy } = options;
  const { seed, rounds } = seedAndRounds(options.rounds);
  const pick = picker(seed);
  const names = Object.keys(versions);
  const history = [Object.fromEntries(names.map((name) => [name, versions[name][0]]))];
  const write = (state, changed) => {
    for (const name of changed) {
      if (state[name] === null) fs.rmSync(project.repo.path(name), { force: true });
      else project.write({ [name]: state[name] });
    }
    return names.filter((name) => state[name] !== null);
  };

  await project.run(commands[0](write(history[0], names)), { env });
  const outputs = new Set();
  for (let round = 1; round <= rounds; round++) {
    const before = history.at(-1);
    const edits = [pick(names), pick(names), pick(names)].map((name) => [
      name,
      pick(versions[name].filter((text) => text !== before[name])),
    ]);
    const state = round % 5 === 0 ? pick(history) : { ...before, ...Object.fromEntries(edits) };
    history.push(state);
    const changed = names.filter((name) => state[name] !== before[name]);
    const command = pick(commands)(write(state, changed));
    const served = changed.some((name) => restarts.test(name)) ? 'any' : 'warm';
    const name = `seed ${seed}, round ${round}, ${command}: ${changed.join(', ')}`;
    const { output } = await project.agrees(name, command, { served, tidy, env, coldEnv });
    outputs.add(tidy?.(String(output)) ?? String(output));
  }
  project.t.ok(outputs.size > 1, 'the edits changed what the tool reports');
}
