import fs from 'node:fs';
import path from 'node:path';
import { MoonWorkspace } from '../../../api-schema/config/moon.js';
import { HookdError } from '../../system/errors.js';
import type { Inputs } from '../../system/inputs.js';
import { check } from '../document/check.js';
import { ConfigError, type Place } from '../document/place.js';
import { readDocument } from '../document/read.js';
import type { ReadRequest } from '../format.js';

export interface Hooks {
  commands: Record<string, string[]>;
  place: Place;
}

type Request = Pick<ReadRequest, 'file' | 'name' | 'inputs' | 'warn'>;

/** A file's `vcs.hooks`, or else that of the last file it extends that has one. They do not merge. */
export async function readHooks(
  request: Request,
  trail: readonly string[] = [],
): Promise<Hooks | undefined> {
  const { file, name, inputs, warn } = request;
  if (/\.(pkl|hcl)$/.test(file)) {
    throw new ConfigError(`${name} is in a syntax that hookd does not read for moon.`, {
      remedy:
        'Write it in YAML, JSON or TOML, or choose another config with `git config hookd.config FILE`.',
    });
  }
  const place = await readDocument(file, name, { inputs });
  const { vcs, extends: parents = [] } = check(place, MoonWorkspace, warn);
  if (vcs?.hooks) return { commands: vcs.hooks, place: place.at('vcs', 'hooks') };

  const at = place.at('extends');
  for (const parent of [parents].flat().reverse()) {
    if (/^https?:/.test(parent)) {
      warn(at.say('a URL is not fetched, so hooks that it defines do not run. Copy them here.'));
      continue;
    }
    const relative = parent.replace(/^file:\/\//, '');
    const next = {
      file: path.resolve(path.dirname(file), relative),
      name: path.isAbsolute(relative) ? relative : path.join(path.dirname(name), relative),
    };
    if ([...trail, file].includes(next.file)) {
      throw at.error(`${next.name} extends itself through this line.`, 'Remove the line.');
    }
    if (!inputs.watch(next.file)) {
      throw at.error(`${next.name} does not exist.`, 'Correct the path.');
    }
    const hooks = await readHooks({ ...request, ...next }, [...trail, file]);
    if (hooks) return hooks;
  }
  return undefined;
}

/** A file that cannot be read counts if it may lead to hooks, so that its fault is reported. */
export async function mayHaveHooks(file: string, inputs: Inputs): Promise<boolean> {
  if (!inputs.watch(file)?.isFile()) return false;
  try {
    const hooks = await readHooks({ file, name: file, inputs, warn: () => undefined });
    return Object.values(hooks?.commands ?? {}).some((commands) => commands.length > 0);
  } catch (error) {
    if (!(error instanceof HookdError)) throw error;
    return /^[^#/\n]*\b(hooks|extends)\b/m.test(
      fs.readFileSync(file, 'latin1').replaceAll('\0', ''),
    );
  }
}
