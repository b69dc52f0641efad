// The worktrees that have an open journal, so that they can be found from anywhere. It is only a
// hint: each run looks in its own git directory, so a failure here never stops one.

import fs from 'node:fs';
import path from 'node:path';
import { hookdFolders } from '../../store/folders.js';
import type { Environment } from '../../system/context.js';
import { digestOf } from '../../system/digest.js';
import { namesIn } from '../../system/reading.js';
import type { Worktree } from '../layout.js';

const REGISTRY_VERSION = 1;

/** Returns what to flush for the record to outlast a power cut. */
export function register(env: Environment, { root, gitDir }: Worktree): string[] {
  const file = recordOf(env, gitDir);
  try {
    fs.mkdirSync(path.dirname(file), { recursive: true, mode: 0o700 });
    const record = JSON.stringify({ version: REGISTRY_VERSION, root, gitDir });
    fs.writeFileSync(file, record, { mode: 0o600 });
    return [file, path.dirname(file)];
  } catch {
    return [];
  }
}

export function unregister(env: Environment, { gitDir }: Worktree): void {
  try {
    fs.unlinkSync(recordOf(env, gitDir));
  } catch {
    return;
  }
}

export function registered(env: Environment): Worktree[] {
  const folder = registryOf(env);
  return namesIn(folder).flatMap((name) => {
    try {
      const { version, root, gitDir } = JSON.parse(
        fs.readFileSync(path.join(folder, name), 'utf8'),
      ) as Worktree & { version: number };
      return version === REGISTRY_VERSION ? [{ root, gitDir }] : [];
    } catch {
      return [];
    }
  });
}

function recordOf(env: Environment, gitDir: string): string {
  return path.join(registryOf(env), `${digestOf(gitDir).slice(0, 16)}.json`);
}

function registryOf(env: Environment): string {
  return path.join(hookdFolders(env).state, 'journals');
}
