import path from 'node:path';
import { removeTree } from '../../store/entries.js';
import { HookdError } from '../../system/errors.js';
import type { Installation } from '../installation.js';
import type { Language } from '../language.js';

interface Metadata {
  packages: { manifest_path: string; targets: { kind: string[] }[] }[];
}

export const rust: Language = {
  takesDependencies: true,
  toolchain: 'rust',
  compiled: true,
  async install(it) {
    const programs = it.dependencies.filter((name) => name.startsWith('cli:'));
    const libraries = it.dependencies.filter((name) => !programs.includes(name));
    for (const cwd of it.source ? await cratesWithPrograms(it) : []) {
      const crates = libraries.map((name) => name.replace(/:(.+)|:?$/, (_, v = '*') => `@${v}`));
      if (crates.length > 0) await it.run(['cargo', 'add', ...crates], { cwd });
      await cargoInstall(it, ['--path', cwd]);
    }
    for (const program of programs) await cargoInstall(it, crateArguments(program.slice(4)));
    await removeTree(it.path('target'));
  },
};

/** The crate at the top, or else each member of the workspace that builds a program. */
async function cratesWithPrograms(it: Installation): Promise<string[]> {
  if (/^\s*\[package\]/m.test(it.readSource('Cargo.toml', String))) return [it.path('source')];
  const output = await it.run(['cargo', 'metadata', '--no-deps', '--format-version', '1']);
  return (JSON.parse(output) as Metadata).packages
    .filter(({ targets }) => targets.some(({ kind }) => kind.includes('bin')))
    .map((crate) => path.dirname(crate.manifest_path));
}

/** `NAME[:VERSION]`, or `URL[:TAG[:PACKAGE]]`. */
function crateArguments(dependency: string): string[] {
  const [, url, rest = ''] = /^(\w[\w+]*:\/\/[^/]*\/[^:]*):?(.*)$/.exec(dependency) ?? [];
  if (!url) {
    const [name = '', version] = dependency.split(':');
    return [name, ...(version ? ['--version', version] : [])];
  }
  const [tag, name] = rest.split(':');
  return ['--git', url, ...(tag ? ['--tag', tag] : []), ...(name ? [name] : [])];
}

// The author's lock file gives the versions that were tested; a stale one should not stop the hook.
async function cargoInstall(it: Installation, args: string[]): Promise<void> {
  const install = ['cargo', 'install', '--bins', '--root', it.folder, ...args];
  const env = { CARGO_TARGET_DIR: it.path('target'), CARGO_BUILD_TARGET: undefined };
  await it.run([...install, '--locked'], { env }).catch((error: unknown) => {
    if (!(error instanceof HookdError)) throw error;
    return it.run(install, { env });
  });
}
