import fs from 'node:fs';
import path from 'node:path';
import type { Language } from '../language.js';

const JULIA = ['julia', '--startup-file=no'];

// Dependencies are written as at Pkg's own prompt, such as `Example@0.5`.
const INSTALL =
  'import Pkg; Pkg.instantiate(); isempty(ARGS) || Pkg.REPLMode.pkgstr(join(["add"; ARGS], " "))';

export const julia: Language = {
  takesDependencies: true,
  variables: ({ folder }) => ({
    JULIA_LOAD_PATH: folder,
    JULIA_PROJECT: undefined,
    // The empty entry after the colon stands for Julia's own depots.
    JULIA_DEPOT_PATH: `${path.join(folder, 'depot')}:`,
  }),
  async install(it) {
    it.runOn('Julia', 'julia');
    fs.writeFileSync(it.path('Project.toml'), '');
    for (const name of it.sourceFiles('.toml')) {
      if (!/^(Julia)?(Project|Manifest(-v[\d.]+)?)\.toml$/.test(name)) continue;
      fs.copyFileSync(it.path('source', name), it.path(name));
    }
    // A project that is a package is precompiled from its own code.
    if (it.sourceHas('src')) fs.symlinkSync('source/src', it.path('src'));
    const env = { JULIA_LOAD_PATH: `${it.folder}:@stdlib` };
    await it.run([...JULIA, '-e', INSTALL, '--', ...it.dependencies], { env });
  },
  command: ({ source, entry: [script = '', ...rest], args }) => [
    ...JULIA,
    source ? path.resolve(source, script) : script,
    ...rest,
    ...args,
  ],
};
