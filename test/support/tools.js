// Real tools that tests compare against, installed on first use into .cache/tools.
import { execFileSync, spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { acquireLock } from '../../dist/daemon/system/lock.js';
import { ROOT } from './sandbox.js';

/** The pinned tools that hookd must agree with. */
const PYTHON_PEERS = [
  'pre-commit==4.7.0',
  'pre-commit-hooks==6.0.0',
  'identify==2.6.20',
  'prek==0.6.1',
  'uv==0.13.15',
];

/** tap options that skip a test, with the reason, when a program is not installed. */
export function needs(...programs) {
  const missing = programs.filter(
    (name) => spawnSync('sh', ['-c', 'command -v "$0"', name]).status !== 0,
  );
  if (programs.includes('python3') && missing.length === 0) {
    if (spawnSync('python3', ['-c', 'import ensurepip']).status !== 0) {
      missing.push("Python's venv");
    }
  }
  return missing.length > 0 ? { skip: `needs ${missing.join(', ')}` } : {};
}

/** The corpus of public configs, which is kept outside the repository, and tap options for it. */
export const CORPUS = process.env.HOOKD_CORPUS ?? path.join(ROOT, '../shared/corpus');
export const needsCorpus = fs.existsSync(CORPUS) ? {} : { skip: 'no corpus' };

/** The `bin` folder of a virtual environment that holds these packages. */
export async function pythonTools(packages = PYTHON_PEERS) {
  const folder = await installOnce('python', packages, (folder) => {
    quietly('python3', ['-m', 'venv', folder]);
    quietly(path.join(folder, 'bin/pip'), ['install', ...packages]);
  });
  return path.join(folder, 'bin');
}

/** A `node_modules` folder that holds these packages. */
export async function nodeTools(packages) {
  const folder = await installOnce('node', packages, (folder) => {
    fs.writeFileSync(path.join(folder, 'package.json'), '{"private": true}\n');
    quietly('npm', ['install', '--prefix', folder, '--ignore-scripts', ...packages]);
  });
  return path.join(folder, 'node_modules');
}

async function installOnce(kind, packages, install) {
  const tools = path.join(ROOT, '.cache/tools');
  fs.mkdirSync(tools, { recursive: true });
  const digest = createHash('sha256').update(packages.join(' ')).digest('hex').slice(0, 10);
  const folder = path.join(fs.realpathSync(tools), `${kind}-${digest}`);
  const marker = path.join(folder, 'installed');
  if (fs.existsSync(marker)) return folder;
  const lock = await acquireLock(`${folder}.lock`);
  try {
    if (!fs.existsSync(marker)) {
      fs.rmSync(folder, { recursive: true, force: true });
      fs.mkdirSync(folder);
      install(folder);
      fs.writeFileSync(marker, packages.join('\n'));
    }
  } finally {
    lock.release();
  }
  return folder;
}

function quietly(file, args) {
  execFileSync(file, args, { stdio: 'pipe', maxBuffer: 1 << 26 });
}
