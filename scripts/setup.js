// Installs the dependencies if they are missing or outdated, and builds. It needs only Node.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

const { packages } = JSON.parse(fs.readFileSync('package-lock.json', 'utf8'));
const isInstalled = ([folder, { version, optional }]) => {
  const manifest = path.join(folder, 'package.json');
  if (folder === '' || !fs.existsSync(manifest)) return folder === '' || optional;
  return JSON.parse(fs.readFileSync(manifest, 'utf8')).version === version;
};

if (!Object.entries(packages).every(isInstalled)) {
  console.log(
    'Installing dependencies. Compiling SQLite, if that is needed, takes a minute or two.',
  );
  // With Node's own headers at hand, node-gyp need not download them.
  const prefix = path.resolve(fs.realpathSync(process.execPath), '../..');
  const headers = fs.existsSync(path.join(prefix, 'include/node/node.h'))
    ? { npm_config_nodedir: prefix }
    : {};
  const { status } = spawnSync('npm', ['ci', '--include=dev', '--no-audit', '--no-fund'], {
    stdio: 'inherit',
    env: { ...headers, ...process.env },
    shell: process.platform === 'win32',
  });
  if (status !== 0) process.exit(status ?? 1);
}
await import('./build.js');
