import path from 'node:path';
import { prependPath } from '../../system/executables.js';
import type { Language } from '../language.js';

const FOLDERS = ['DATA', 'CACHE', 'CONFIG', 'STATE', 'SYSTEM_CONFIG', 'SYSTEM_DATA', 'TMP'];

export const mise: Language = {
  takesDependencies: true,
  toolchain: 'mise',
  // The notes are the variables that mise gave its tools, so no hook waits for mise to start.
  variables({ folder, notes: { PATH, ...given } }, env) {
    const inherited = Object.keys(env).filter((name) => /^(__)?MISE_(?!.*TOKEN$)/.test(name));
    return {
      ...Object.fromEntries(inherited.map((name) => [name, undefined])),
      ...given,
      ...Object.fromEntries(
        FOLDERS.map((n) => [`MISE_${n}_DIR`, path.join(folder, n.toLowerCase())]),
      ),
      MISE_NO_CONFIG: '1',
      ...(PATH && { PATH: prependPath(env, PATH) }),
    };
  },
  async install(it) {
    if (it.dependencies.length === 0) return;
    // The `@` of `npm:@scope/name` begins no version.
    const tools = it.dependencies.map((name) => (/[^:]@/.test(name) ? name : `${name}@latest`));
    await it.run(['mise', '--yes', 'install', '--', ...tools]);
    const given = JSON.parse(await it.run(['mise', 'env', '--json', '--', ...tools]));
    const before = prependPath(it.context.env).split(path.delimiter);
    const added = String(given.PATH ?? '')
      .split(path.delimiter)
      .filter((bin) => !before.includes(bin));
    Object.assign(it.notes, given, { PATH: added.join(path.delimiter) });
  },
};
