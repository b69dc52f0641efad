// One series of changes that every Node tool is put through, each described by a few files.
import fs from 'node:fs';
import { nodeTools } from '../support/tools.js';
import { NODE_INSTALLS } from './installs.js';
import { Project } from './support.js';

/**
 * `tool.configFor(setting)` is the text of a config that takes a JavaScript expression, and
 * `tool.settings` are two values for it that give different results on `tool.files`.
 */
export async function agreesThroughChanges(t, tool) {
  const { command, config, configFor, files, nearer } = tool;
  const [strict, lax] = tool.settings.map((setting) => JSON.stringify(setting));
  const esm = config.endsWith('.mjs');
  const exporting = (value) => `${esm ? 'export default' : 'module.exports ='} ${value};\n`;
  const shared = esm ? 'shared.mjs' : 'shared.cjs';
  const importing = esm
    ? `import shared from './${shared}';`
    : `const shared = require('./${shared}');`;
  const configWith = (setting, before = '') => ({
    [config]: `${before}\n${exporting(configFor(setting))}`,
  });
  const project = new Project(t, { 'package.json': '{}\n', ...files, ...configWith(strict) });
  project.install(await nodeTools(NODE_INSTALLS[tool.install]), tool.package);
  const fails = { shows: tool.complaint, served: 'new' };
  const passes = { code: 0, served: 'new' };

  await project.warm(command);
  await project.agrees('after a warm-up', command, { ...fails, served: 'warm' });
  if (tool.fix) await project.agrees('fixing', tool.fix);
  const [input] = Object.values(files);
  if (tool.stdin) {
    await project.agrees('on standard input', tool.stdin, {
      stdio: 'separate',
      input,
      shows: /\w/,
    });
  }
  project.write(tool.clean);
  await project.agrees('the file changes', command, { code: 0 });
  project.write(files);

  project.write(
    configWith(`process.env.LAX ? ${lax} : shared`, `${importing} console.log('read');`),
  );
  project.write({ [shared]: exporting(lax) });
  await project.agrees('the config changes', command, passes);
  await project.agrees('the config prints each time', command, { code: 0, shows: /read/ });
  project.write({ [shared]: exporting(strict) });
  await project.agrees('a file that the config imports changes', command, fails);
  await project.agrees('a variable changes', command, { ...passes, env: { LAX: '1' } });

  const inColour = { stdio: 'pty', env: { TERM: 'xterm-256color' } };
  await project.run(command, inColour);
  await project.agrees('on a terminal', command, inColour);
  await project.agrees('from a GUI, in the same process', command);
  await project.agrees('and on a terminal again', command, inColour);

  await project.run(command);
  project.write(nearer);
  await project.agrees('a nearer config appears', command, { code: 0, served: 'any' });
  for (const name of Object.keys(nearer)) fs.rmSync(project.repo.path(name));

  // A tool that has just exited is being started again, which must not race with the upgrade.
  await project.warm(command);
  const { file, from, to } = tool.upgrade;
  project.edit(`node_modules/${tool.package}/${file}`, (text) => text.replaceAll(from, to));
  await project.agrees('it is upgraded', command, { ...fails, shows: to.replaceAll("'", '') });

  project.write(configWith(lax, "console.log('leaving'); process.exit(7);"));
  await project.agrees('it calls exit', command, { code: 7, served: 'any', shows: /leaving/ });
  project.write(configWith(lax, "setTimeout(() => { throw new Error('late'); });"));
  await project.declines('it crashes', command, /crashed/);
  return project;
}
