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
];
const isBundled = (name) => BUNDLED.some((library) => `${name}/`.startsWith(`${library}/`));

const PROGRAMS = {
  entryPoints: ['dist/daemon/server/main.js', 'dist/daemon/runners/worker.js'],
  outdir: 'dist/daemon',
  allowOverwrite: true,
  format: 'esm',
  banner: {
    js: [
      "import { createRequire as requireFrom } from 'node:module';",
      'const require = requireFrom(import.meta.url);',
      'const importModule = (name) => import(name);',
    ].join('\n'),
  },
};
/** V8 caches only scripts. daemon/system/code-cache.ts runs this one, and gives it those names. */
const COMMAND_LINE = {
  entryPoints: ['dist/daemon/cli/start.js'],
  outfile: 'dist/daemon/cli/start.cjs',
  format: 'cjs',
  define: { 'import.meta.url': 'moduleUrl' },
};

export async function bundle() {
  const inputs = [];
  for (const options of [COMMAND_LINE, PROGRAMS]) {
    const plugins = [{ name: 'hookd', setup }];
    const { metafile } = await build({
      ...options,
      bundle: true,
      platform: 'node',
      metafile: true,
      plugins,
    });
    inputs.push(...Object.keys(metafile.inputs));
  }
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
      .replace(/\bimport\('([^.'][^']*)'\)/g, (call, name) =>
        isBundled(name) ? call : `importModule('${name}')`,
      )
      .replace(/createRequire\(import\.meta\.url\)\('([^']+)'\)/g, (call, name) =>
        isBundled(name) ? `require('${name}')` : call,
      )
      .replaceAll('import.meta.url', `new URL(${place}, import.meta.url).href`);
    return { contents };
  });
  // A static import of a library would move to the top of the file, and always be loaded.
  plugins.onResolve({ filter: /^(@|[a-z][^:]*$)/ }, ({ path: name, importer, namespace }) => {
    if (namespace === 'lazy') return { external: true };
    const isOurs = importer.startsWith(path.resolve('dist'));
    return isOurs && !isBundled(name) ? { path: name, namespace: 'lazy' } : undefined;
  });
  plugins.onLoad({ filter: /./, namespace: 'lazy' }, ({ path: name }) => ({
    contents: `module.exports = require(${JSON.stringify(name)});`,
  }));
}
