import path from 'node:path';
import { textIfPresent } from '../../system/reading.js';
import type { Language } from '../language.js';

export const golang: Language = {
  takesDependencies: true,
  toolchain: 'go',
  compiled: true,
  versionsFor(source) {
    const text = textIfPresent(path.join(source, 'go.mod'));
    return /^go\s+([\d.]+)/m.exec(text)?.[1]?.replace(/^/, '>=');
  },
  async install(it) {
    // The hook runs on this machine, whatever the project is being built for.
    const env = { GOBIN: it.path('bin'), GOOS: undefined, GOARCH: undefined };
    for (const target of [...(it.source ? ['./...'] : []), ...it.dependencies]) {
      await it.run(['go', 'install', target], { env });
    }
  },
};
