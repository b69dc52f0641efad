import type { Language } from '../language.js';

export const bun: Language = {
  takesDependencies: true,
  toolchain: 'bun',
  variables: ({ folder }) => ({
    BUN_INSTALL: folder,
    // The hook repository is installed as a link, from where its neighbours cannot be seen.
    NODE_PATH: `${folder}/install/global/node_modules`,
    BUN_INSTALL_BIN: undefined,
    BUN_INSTALL_GLOBAL_DIR: undefined,
  }),
  async install(it) {
    const own = it.sourceHas('package.json') ? [it.path('source')] : [];
    const packages = [...own, ...it.dependencies];
    if (packages.length === 0) return;
    await it.run(['bun', 'install', '--global', ...packages], { cwd: it.folder });
  },
};
