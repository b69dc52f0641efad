// npm's `prepare` step: builds, also in the clone that npm makes to install from a git URL.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { fileURLToPath } from 'node:url';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

// Otherwise npm reports success, having linked the command to a clone that it then deletes.
const { npm_config_global, npm_config_location, npm_config_install_links } = process.env;
const isGlobal = npm_config_global === 'true' || npm_config_location === 'global';
const isNpmsClone = /_cacache.tmp.git-clone/.test(process.cwd());
if (isGlobal && isNpmsClone && npm_config_install_links !== 'true') {
  console.error('To install hookd globally from a git URL, add --install-links to the command.');
  process.exit(1);
}

// The compiler is missing in a fresh checkout, and in npm's clone under `--global`.
if (!fs.existsSync('node_modules/@typescript/native')) {
  const here = ['--global=false', '--location=project', '--prefix=.', '--dry-run=false'];
  // A clone that is about to be deleted need not compile SQLite.
  const scripts = isNpmsClone ? ['--ignore-scripts'] : [];
  const { status } = spawnSync('npm', ['ci', ...here, '--include=dev', ...scripts], {
    // Standard output is for the name that `npm pack` prints.
    stdio: ['ignore', 2, 2],
    shell: process.platform === 'win32',
  });
  if (status !== 0) process.exit(status ?? 1);
}
await import('./build.js');
