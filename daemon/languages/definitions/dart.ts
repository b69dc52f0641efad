import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { parseYaml, tableOf } from '../../toolchains/parsers.js';
import type { Installation } from '../installation.js';
import type { Language } from '../language.js';

const PACKAGES = '.dart_tool/package_config.json';

export const dart: Language = {
  takesDependencies: true,
  variables: ({ folder }) => ({ PUB_CACHE: path.join(folder, 'cache') }),
  async install(it) {
    const program = it.runOn('the Dart SDK', 'dart');
    const dependencies: Record<string, unknown> = {};
    for (const dependency of it.dependencies) {
      const [name = '', version] = dependency.split(':');
      dependencies[name] = version || 'any';
    }
    if (it.sourceHas('pubspec.yaml')) {
      dependencies[String(it.readSource('pubspec.yaml', parseYaml).name)] = { path: 'source' };
    }
    if (Object.keys(dependencies).length === 0) return;
    const pubspec = { name: 'hookd_environment', environment: { sdk: '>=2.12.0' }, dependencies };
    fs.writeFileSync(it.path('pubspec.yaml'), JSON.stringify(pubspec));
    await it.run([program, 'pub', 'get'], { cwd: it.folder });
    it.notes.packages = `--packages=${it.path(PACKAGES)}`;

    fs.mkdirSync(it.path('bin'));
    for (const [name, file] of executablesOf(it, Object.keys(dependencies))) {
      await it.run([
        program,
        'compile',
        'exe',
        it.notes.packages,
        '--output',
        it.path('bin', name),
        file,
      ]);
    }
  },
  // A script that dart runs directly must be told where its packages are.
  command({ notes: { packages }, entry, args }) {
    const argv = [...entry, ...args];
    const script = argv.findIndex((word) => word.endsWith('.dart'));
    const before = argv.slice(1, script);
    const runsIt =
      argv[0] === 'dart' && before.every((word) => /^(run$|-(?!-packages))/.test(word));
    return packages && script > 0 && runsIt ? argv.toSpliced(script, 0, packages) : argv;
  },
};

/** The name and source file of each command that these packages declare. */
function executablesOf(it: Installation, names: string[]): [string, string][] {
  const config = it.path(PACKAGES);
  const packages: { name: string; rootUri: string }[] = JSON.parse(
    fs.readFileSync(config, 'utf8'),
  ).packages;
  return packages
    .filter(({ name }) => names.includes(name))
    .flatMap(({ rootUri }) => {
      const root = fileURLToPath(new URL(rootUri, pathToFileURL(config)));
      const { executables } = parseYaml(fs.readFileSync(path.join(root, 'pubspec.yaml'), 'utf8'));
      return Object.entries(tableOf(executables)).map(([name, file]): [string, string] => {
        const named = typeof file === 'string' && !/^(|~|null)$/.test(file);
        return [path.basename(name), path.join(root, 'bin', `${named ? file : name}.dart`)];
      });
    });
}
