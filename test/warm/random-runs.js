// Holds a warm Node tool to a cold one through a seeded series of edits to a TypeScript project.
import { nodeTools } from '../support/tools.js';
import { NODE_INSTALLS } from './installs.js';
import { picker, RandomProject, seedAndRounds } from './random-edits.js';
import { Project } from './support.js';

/**
 * `commands` are picked from at random, and given the source files. The rest goes to `RandomProject`.
 * Only an edit to the tool's config or to a package may cost a new process.
 */
export async function agreesThroughRandomEdits(t, { commands, install = 'typed', ...options }) {
  const { seed, rounds } = seedAndRounds(options.rounds);
  const project = new Project(t).install(await nodeTools(NODE_INSTALLS[install]));
  const random = new RandomProject(project.repo, {
    ...options,
    seed: seed + (options.offset ?? 0),
  });
  const pick = picker(seed);
  const configNames = Object.keys(options.configs[0]);
  const readConfigs = () => configNames.map((name) => project.repo.read(name)).join();
  const withFiles = (command) => `${command} ${random.sources.join(' ')}`;

  const outputs = new Set();
  await project.run(withFiles(commands[0]));
  for (let round = 1; round <= rounds; round++) {
    const before = readConfigs();
    // A cold run costs far more than an edit, so each round makes several.
    const edits = [random.edit(), random.edit(), random.edit()];
    const command = pick(commands);
    const name = `seed ${seed}, round ${round}, ${command}: ${edits.join('; ')}`;
    const mayRestart =
      readConfigs() !== before || edits.some((edit) => /config$|branch|undo/.test(edit));
    const served = mayRestart && options.configs.length > 1 ? 'any' : 'warm';
    outputs.add(String((await project.agrees(name, withFiles(command), { served })).output));
  }
  // A fixed edit at the end, so that even a short series shows that the tool sees changes.
  project.write({ [random.sources[0]]: "import { gone } from './gone';\nexport const x=gone\n" });
  const last = await project.agrees('an import that leads nowhere', withFiles(commands[0]));
  t.notOk(outputs.has(String(last.output)), 'the edit changed what the tool reports');
  return project;
}
