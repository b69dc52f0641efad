// hookd as a manager for play/play.js. One daemon serves every case.
import fs from 'node:fs';
import path from 'node:path';
import { localHooks, ROOT } from '../support/sandbox.js';
import { hookEnvironment } from './play/originals.js';
import { readWorkTree } from './play/observe.js';
import { EVENTS } from './scenario.js';

/** `checkout` is a built copy of hookd, such as an earlier release. */
export function hookd(sandbox, checkout = ROOT) {
  const env = withKnownReader(sandbox, hookEnvironment(sandbox));
  // Shims say nothing about their repository, so those of one installation are copied to all.
  const repo = sandbox.repo(localHooks([{ id: 'none', entry: 'true' }]), { name: 'shims-hookd' });
  const events = Object.keys(EVENTS).flatMap((event) => ['--hook-type', event]);
  for (const args of [['start'], ['install', ...events]]) {
    const cli = path.join(checkout, 'dist/daemon/cli/main.js');
    const { code, output } = repo.run([process.execPath, cli, ...args]);
    if (code !== 0) throw new Error(`hookd ${args[0]}: ${output}`);
  }
  return {
    folder: sandbox.dir,
    env: ({ noDaemon }) => (noDaemon ? { ...env, HOOKD_NO_DAEMON: '1' } : env),
    shim: (event) => repo.path(`.git/hooks/${event}`),
    inspect,
  };
}

/** hookd takes shortcuts for a known reader only if a package installed it, so the stand-in gets one. */
function withKnownReader(sandbox, env) {
  const folder = sandbox.folder('node_modules/shellcheck').write({
    'package.json': JSON.stringify({ name: 'shellcheck', version: '1.0.0', bin: 'shellcheck' }),
    shellcheck: sandbox.folder('bin').read('shellcheck'),
  });
  return { ...env, PATH: folder.dir + path.delimiter + env.PATH };
}

/** The texts of the kept versions that the output names, and whether a journal was left open. */
function inspect({ root, gitDir }, output) {
  const folder = path.join(gitDir, 'hookd/kept');
  const kept = fs.existsSync(folder) ? Object.entries(readWorkTree(folder)) : [];
  const isNamed = (file) => output.includes(file) || output.includes(path.relative(root, file));
  return {
    named: kept.filter(([name]) => isNamed(path.join(folder, name))).map(([, { text }]) => text),
    leftJournal: fs.existsSync(path.join(gitDir, 'hookd/journal/journal.json')),
  };
}
