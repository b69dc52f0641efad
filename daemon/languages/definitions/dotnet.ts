import fs from 'node:fs';
import { HookdError } from '../../system/errors.js';
import type { Installation } from '../installation.js';
import type { Language } from '../language.js';

const NO_SOURCES = '<configuration><packageSources><clear /></packageSources></configuration>\n';

export const dotnet: Language = {
  takesDependencies: true,
  toolchain: 'dotnet',
  async install(it) {
    const isProject = it.sourceFiles('').some((name) => /\.(slnx?|\w*proj)$/.test(name));
    if (isProject) await installOwnTools(it);
    for (const dependency of it.dependencies) {
      const [name = '', version] = dependency.split(':');
      await installTool(it, name, ...(version ? ['--version', version] : []));
    }
  },
};

async function installOwnTools(it: Installation): Promise<void> {
  const output = it.path('packages');
  fs.mkdirSync(output);
  await it.run([
    'dotnet',
    'pack',
    '--configuration',
    'Release',
    '--property',
    `PackageOutputPath=${output}`,
  ]);
  const packages = fs.readdirSync(output).flatMap((file) => {
    const [, name, version] = /^(.+?)\.(\d+(?:\.\d+){2,3}(?:-.+)?)\.nupkg$/.exec(file) ?? [];
    return name && version ? { name, version } : [];
  });
  if (packages.length === 0) throw new HookdError('`dotnet pack` made no package.');
  // With every other source cleared, a public package of the same name cannot take its place.
  const config = it.path('packages', 'nuget.config');
  fs.writeFileSync(config, NO_SOURCES);
  for (const { name, version } of packages) {
    await installTool(
      it,
      name,
      '--version',
      version,
      '--configfile',
      config,
      '--add-source',
      output,
    );
  }
}

async function installTool(it: Installation, ...args: string[]): Promise<void> {
  await it.run(['dotnet', 'tool', 'install', '--tool-path', it.path('bin'), ...args], {
    cwd: it.folder,
  });
}
