import path from 'node:path';
import type { Language } from '../language.js';

// `npm:semver@7:semver-tool` and `./cli.ts:tool` name their command; `npm:semver` does not.
const NAMED = /^(.*[:/].*|\..*):([a-z\d][\w-]*)$/i;

export const deno: Language = {
  takesDependencies: true,
  toolchain: 'deno',
  refine(spec, { cwd }) {
    if (spec.source) return spec;
    const inProject = (name: string): string =>
      /^\.\.?\//.test(name) ? path.join(cwd, name) : name;
    return { ...spec, dependencies: spec.dependencies.map(inProject) };
  },
  variables: ({ folder }) => ({ DENO_DIR: path.join(folder, 'cache'), DENO_NO_UPDATE_CHECK: '1' }),
  async install(it) {
    const install = ['deno', 'install', '--global', '--allow-all', '--force', '--root', it.folder];
    for (const dependency of it.dependencies) {
      const [, target = dependency, name] = NAMED.exec(dependency) ?? [];
      await it.run([...install, ...(name ? ['--name', name] : []), target]);
    }
  },
};
