import fs from 'node:fs';
import { HookdError } from '../../system/errors.js';
import type { Language } from '../language.js';

export const haskell: Language = {
  takesDependencies: true,
  async install(it) {
    const cabal = it.require('GHC and cabal-install', 'cabal');
    const targets = [...it.sourceFiles('.cabal'), ...it.dependencies];
    if (targets.length === 0) {
      throw new HookdError('there is nothing to install.', {
        remedy: 'Give the hook `additional_dependencies`, or its repository a .cabal file.',
      });
    }
    const bin = it.path('bin');
    fs.mkdirSync(bin);
    await it.run([cabal, 'update']);
    await it.run([cabal, 'install', '--install-method', 'copy', '--installdir', bin, ...targets]);
  },
};
