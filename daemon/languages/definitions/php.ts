import fs from 'node:fs';
import type { Language } from '../language.js';

// Each of these would have Composer put things elsewhere, or install what cannot run.
const env = {
  COMPOSER: undefined,
  COMPOSER_BIN_DIR: undefined,
  COMPOSER_VENDOR_DIR: undefined,
  COMPOSER_IGNORE_PLATFORM_REQ: undefined,
  COMPOSER_IGNORE_PLATFORM_REQS: undefined,
};

export const php: Language = {
  takesDependencies: true,
  async install(it) {
    it.runOn('PHP', 'php');
    const packages = [...it.dependencies];
    const repositories = [];
    // Composer makes commands only for dependencies, so the hook repository becomes one.
    if (it.source) {
      const { name } = it.readSource('composer.json', JSON.parse);
      const options = { symlink: false, versions: { [name]: 'dev-hook' } };
      repositories.push({ type: 'path', url: 'source', options });
      packages.unshift(`${name}:dev-hook`);
    }
    if (packages.length === 0) return;
    const project = { config: { 'bin-dir': 'bin', 'vendor-dir': 'vendor' }, repositories };
    fs.writeFileSync(it.path('composer.json'), JSON.stringify(project));
    const require = [it.require('Composer', 'composer'), 'require', '--no-interaction'];
    await it.run([...require, '--no-progress', '--', ...packages], { cwd: it.folder, env });
  },
};
