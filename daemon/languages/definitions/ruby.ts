import path from 'node:path';
import type { Language } from '../language.js';

export const ruby: Language = {
  takesDependencies: true,
  toolchain: 'ruby',
  variables: ({ folder }) => ({
    GEM_HOME: path.join(folder, 'gems'),
    GEM_PATH: undefined,
    BUNDLE_IGNORE_CONFIG: '1',
  }),
  async install(it) {
    if (!it.source && it.dependencies.length === 0) return;
    const gem = it.require('RubyGems', 'gem');
    for (const gemspec of it.sourceFiles('.gemspec')) await it.run([gem, 'build', gemspec]);
    const gems = [...it.sourceFiles('.gem'), ...it.dependencies];
    if (gems.length === 0) return;
    await it.run([
      ...[gem, 'install', '--no-document', '--no-format-executable', '--no-user-install'],
      ...['--install-dir', it.path('gems'), '--bindir', it.path('bin'), ...gems],
    ]);
  },
};
