// What a project's packages do to the hooks when their dependencies are installed.

import path from 'node:path';
import { ownPackages } from '../../config/find.js';
import { nearestPackage } from '../../runners/packages/manifest.js';
import type { RepoContext } from '../../git/repository.js';
import { statOrNothing } from '../../system/inputs.js';
import { isBelow, relativeName } from '../../system/paths.js';

const INSTALL_SCRIPTS = ['preinstall', 'install', 'postinstall', 'prepare'];
const WORD = String.raw`["']?([^\s"';&|<>]+)`;
const SETS_PATH = new RegExp(String.raw`\bcore\.hooksPath\s+${WORD}`, 'i');
const CALLS_HUSKY = new RegExp(
  String.raw`(?:\bcd\s+${WORD}["']?\s*&&.*?)?(?<![./])\bhusky(?: +install)?(?: +${WORD})?`,
);

/** The `core.hooksPath` that installing dependencies will set, as in a fresh clone. */
export async function comingHooksPath(context: RepoContext): Promise<string | undefined> {
  const { root } = context.repo;
  for (const folder of [root, ...(await ownPackages(context))]) {
    const text = installScriptsOf(folder);
    const plain = SETS_PATH.exec(text)?.[1];
    if (!plain && !/\bhusky\b/.test(text)) continue;
    const [, from = '.', name = '.husky'] = CALLS_HUSKY.exec(text) ?? [];
    const scripts = plain ? path.resolve(root, plain) : path.resolve(folder, from, name);
    if (isBelow(root, scripts) && statOrNothing(scripts)) {
      return relativeName(root, plain ? scripts : path.join(scripts, '_'));
    }
  }
  return undefined;
}

/** The lines that run when the dependencies of the package in `folder` are installed. */
export function installScriptsOf(folder: string): string {
  const scripts = scriptsOf(folder);
  return withScriptsCalled(
    folder,
    INSTALL_SCRIPTS.flatMap((name) => scripts[name] ?? []).join('\n'),
  );
}

/** Shell lines, followed by those of each package script that they run, and so on. */
export function withScriptsCalled(folder: string, text: string): string {
  const scripts = scriptsOf(folder);
  const texts = new Set([text]);
  for (const each of texts) {
    const calls = each.match(/^[^#\n]*\b(npm|pnpm|yarn|bun|npm-run-all|run-[sp]|node --run)\s.*/gm);
    for (const word of calls?.join(' ').split(/[\s"';&|]+/) ?? []) {
      if (Object.hasOwn(scripts, word)) texts.add(String(scripts[word]));
    }
  }
  return [...texts].join('\n');
}

function scriptsOf(folder: string): Record<string, unknown> {
  const found = nearestPackage(folder);
  return found?.folder === folder ? found.scripts : {};
}
