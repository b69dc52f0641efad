import fs from 'node:fs';
import path from 'node:path';
import { npmCommand } from '../../toolchains/npm-client.js';
import type { Installation } from '../installation.js';
import type { Language } from '../language.js';

// npm installs a git dependency's own development dependencies when it has one of these scripts.
const BUILD_SCRIPTS = ['build', 'prepare', 'prepack', 'preinstall', 'install', 'postinstall'];
const FROM_GIT = /(^|@)(git[+:@]|github:|gitlab:|bitbucket:|\w[\w.-]*\/[\w.-]+(#|$))|\.git(#|$)/;

export const node: Language = {
  takesDependencies: true,
  toolchain: 'node',
  variables: ({ folder }) => ({
    NODE_VIRTUAL_ENV: folder,
    NODE_PATH: path.join(folder, 'lib', 'node_modules'),
    NPM_CONFIG_PREFIX: folder,
    npm_config_prefix: folder,
  }),
  async install(it) {
    const packages = [
      ...(it.sourceHas('package.json') ? [await pack(it)] : []),
      ...it.dependencies,
    ];
    if (packages.length === 0) return;
    const fromGit = it.dependencies.some((name) => !name.startsWith('@') && FROM_GIT.test(name));
    const flags = ['--global', '--prefix', it.folder, ...(fromGit ? ['--allow-git=root'] : [])];
    await npm(it, 'install', ...flags, '--install-links', ...packages);
  },
};

async function pack(it: Installation): Promise<string> {
  const manifest = it.readSource('package.json', JSON.parse);
  // A hook repository need never have been published, but `npm pack` insists on these.
  const complete = { name: 'hook', version: '0.0.0', ...manifest };
  fs.writeFileSync(it.path('source', 'package.json'), JSON.stringify(complete));
  const here = ['--global=false', '--prefix', it.path('source')];
  if (manifest.workspaces || BUILD_SCRIPTS.some((name) => manifest.scripts?.[name])) {
    await npm(it, 'install', ...here, '--force', '--include=dev');
  }
  fs.mkdirSync(it.path('package'));
  await npm(it, 'pack', ...here, '--pack-destination', it.path('package'));
  await fs.promises.rm(it.path('source', 'node_modules'), { recursive: true, force: true });
  return it.path('package', fs.readdirSync(it.path('package'))[0] ?? '');
}

async function npm(it: Installation, command: string, ...args: string[]): Promise<void> {
  const { context, argv } = npmCommand(it.context, [command, ...args]);
  // A fetched Node brings no npm, and may be too old for the one that is here.
  const { origin, version } = it.toolchain;
  const tooOld = origin === 'hookd' && parseInt(version) < parseInt(process.versions.node);
  const isScript = fs.realpathSync(argv[0] ?? '').endsWith('.js');
  await it.run(tooOld && isScript ? [process.execPath, ...argv] : argv, { env: context.env });
}
