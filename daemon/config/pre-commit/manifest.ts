import path from 'node:path';
import { Manifest, type ManifestHook } from '../../../api-schema/config/pre-commit.js';
import { withoutPassword } from '../../git/clone.js';
import { cloneAt, type Source } from '../../store/clones.js';
import type { RunContext } from '../../system/context.js';
import { HookdError } from '../../system/errors.js';
import { statOrNothing, type Inputs } from '../../system/inputs.js';
import { check, type Warn } from '../document/check.js';
import type { Place } from '../document/place.js';
import { readDocument } from '../document/read.js';
import { checkHook } from './hook.js';

export const MANIFEST_FILE = '.pre-commit-hooks.yaml';

export interface Definition {
  hook: ManifestHook;
  place: Place;
}

/** The hooks that a repository offers, by id. Clones it if need be. */
export async function fetchManifest(
  context: RunContext,
  source: Source,
  inputs?: Inputs,
): Promise<Map<string, Definition>> {
  const file = path.join(await cloneAt(context, source), MANIFEST_FILE);
  const title = `${withoutPassword(source.url)}@${source.rev}`;
  if (!statOrNothing(file)) {
    throw new HookdError(`${title} has no ${MANIFEST_FILE}, so it offers no hooks.`, {
      remedy: 'Check `repo` and `rev` in the config.',
    });
  }
  return definitionsIn(await readDocument(file, `${title}/${MANIFEST_FILE}`, { inputs }));
}

/** Its author's stray keys are no concern of those who use it, so by default nothing is said. */
export function definitionsIn(place: Place, warn: Warn = () => {}): Map<string, Definition> {
  const hooks = check(place, Manifest, warn);
  return new Map(hooks.map((hook, index) => [hook.id, { hook, place: place.at(index) }]));
}

/** Throws what is wrong with a manifest, and returns its warnings. */
export async function validateManifest(file: string, name: string): Promise<string[]> {
  const warnings: string[] = [];
  const document = await readDocument(file, name, { syntax: 'yaml' });
  for (const { hook, place } of definitionsIn(document, (text) => warnings.push(text)).values()) {
    checkHook(hook, place);
  }
  return warnings;
}
