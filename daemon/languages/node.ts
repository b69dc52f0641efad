import path from 'node:path';
import type { Language } from './language.js';

export const node: Language = {
  takesDependencies: true,
  toolchain: 'node',
  variables: ({ folder }) => ({
    NODE_VIRTUAL_ENV: folder,
    NODE_PATH: path.join(folder, 'lib', 'node_modules'),
  }),
  async install(it) {
    const own = it.sourceHas('package.json') ? [`git+file://${it.source}`] : [];
    const packages = [...own, ...it.dependencies];
    if (packages.length === 0) return;
    const flags = ['--global', '--prefix', it.folder, '--install-links', '--allow-git=root'];
    await it.run([it.require('npm', 'npm'), 'install', ...flags, ...packages]);
  },
};
