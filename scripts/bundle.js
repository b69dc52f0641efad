// Loading five hundred small modules takes longer than a cold run's own work. So each entry point
// becomes one file, in which a module is still evaluated only when it is first needed.
import fs from 'node:fs';
import path from 'node:path';
import { build } from 'esbuild';

/** Libraries that every cold run needs, or that cannot be required. The others stay in node_modules. */
const BUNDLED = [
  'lru-cache',
  'p-limit',
  '@sinclair/typebox',
  'yaml',
  'string-width',
  'toml-eslint-parser',
  'semver/functions',
  'unbash',
];
const isBundled = (name) => BUNDLED.some((library) => `${name}/`.startsWith(`${library}/`));

const ENTRY_POINTS = ['cli/main.js', 'server/main.js', 'runners/worker.js'];

export async function bundle() {
  const { metafile } = await build({
    entryPoints: ENTRY_POINTS.map((file) => `dist/daemon/${file}`),
    outdir: 'dist/daemon',
    allowOverwrite: true,
    bundle: true,
    format: 'esm',
    platform: 'node',
    metafile: true,
    plugins: [{ name: 'hookd', setup }],
    banner: {
      js: [
        "import { createRequire as requireFrom } from 'node:module';",
        'const require = requireFrom(import.meta.url);',
      ].join('\n'),
    },
  });
  const inputs = Object.keys(metafile.inputs);
  const packages = new Set(
    inputs.flatMap((file) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(file)?.[0] ?? []),
  );
  const notices = [...packages].map((folder) => {
    const licence = fs.readdirSync(folder).find((name) => /^licen[cs]e/i.test(name));
    return `${folder.split('node_modules/').at(-1)}\n\n${fs.readFileSync(path.join(folder, licence), 'utf8')}`;
  });
  fs.writeFileSync('dist/BUNDLED-LICENSES.txt', notices.join('\n\n'));
}

function setup(plugins) {
  plugins.onLoad({ filter: /dist[\\/]daemon[\\/].*\.js$/ }, ({ path: file }) => {
    // Every entry point is two folders deep, and modules must still find the files beside them.
    const place = JSON.stringify(
      `../${path.relative('dist/daemon', file).replaceAll(path.sep, '/')}`,
    );
    const contents = fs
      .readFileSync(file, 'utf8')
      .replace(/createRequire\(import\.meta\.url\)\('([^']+)'\)/g, (call, name) =>
        isBundled(name) ? `require('${name}')` : call,
      )
      .replaceAll('import.meta.url', `new URL(${place}, import.meta.url).href`);
    return { contents };
  });
  // A static import of a library would move to the top of the file, and always be loaded. Node's
  // own modules too, of which a run needs few.
  plugins.onResolve({ filter: /^[@a-z]/ }, ({ path: name, importer, namespace, kind }) => {
    if (namespace === 'lazy') return { external: true };
    if (!importer.startsWith(path.resolve('dist')) || isBundled(name)) return undefined;
    return kind === 'dynamic-import' ? { external: true } : { path: name, namespace: 'lazy' };
  });
  plugins.onLoad({ filter: /./, namespace: 'lazy' }, ({ path: name }) => ({
    contents: `module.exports = require(${JSON.stringify(name)});`,
  }));
}
