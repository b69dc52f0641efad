// Loading five hundred small modules takes longer than a cold run's own work. So each entry point
// becomes one file, in which a module is still evaluated only when it is first needed.
import fs from 'node:fs';
import path from 'node:path';
import { build } from 'esbuild';

const ENTRIES = ['cli/main.js', 'server/main.js', 'runners/worker.js'];
/** Libraries that every cold run needs, or that cannot be required. The others stay in node_modules. */
const BUNDLED = ['@sinclair/typebox', 'yaml', 'string-width', 'toml-eslint-parser'];

export async function bundle() {
  const { metafile } = await build({
    entryPoints: ENTRIES.map((file) => `dist/daemon/${file}`),
    outdir: 'dist/daemon',
    allowOverwrite: true,
    bundle: true,
    format: 'esm',
    platform: 'node',
    metafile: true,
    banner: {
      js: "import { createRequire as requireFrom } from 'node:module';\nconst require = requireFrom(import.meta.url);",
    },
    plugins: [{ name: 'hookd', setup }],
  });
  const packages = new Set(
    Object.keys(metafile.inputs).flatMap(
      (file) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(file)?.[0] ?? [],
    ),
  );
  const notices = [...packages].map((folder) => {
    const licence = fs.readdirSync(folder).find((name) => /^licen[cs]e/i.test(name));
    return `${folder.split('node_modules/').at(-1)}\n\n${fs.readFileSync(path.join(folder, licence), 'utf8')}`;
  });
  fs.writeFileSync('dist/BUNDLED-LICENSES.txt', notices.join('\n\n'));
}

function setup(plugins) {
  // Every entry point is two folders deep, and modules must still find the files beside them.
  plugins.onLoad({ filter: /dist[\\/]daemon[\\/].*\.js$/ }, ({ path: file }) => {
    const place = JSON.stringify(
      `../${path.relative('dist/daemon', file).replaceAll(path.sep, '/')}`,
    );
    return {
      contents: fs
        .readFileSync(file, 'utf8')
        .replaceAll('import.meta.url', `new URL(${place}, import.meta.url).href`),
    };
  });
  // A static import of a library would move to the top of the file, and always be loaded.
  plugins.onResolve({ filter: /^(@|[a-z][^:]*$)/ }, ({ path: name, kind, importer, namespace }) => {
    if (namespace === 'lazy') return { external: true };
    if (!importer.startsWith(path.resolve('dist'))) return undefined;
    if (BUNDLED.some((library) => `${name}/`.startsWith(`${library}/`))) return undefined;
    return kind === 'dynamic-import' ? { external: true } : { path: name, namespace: 'lazy' };
  });
  plugins.onLoad({ filter: /./, namespace: 'lazy' }, ({ path: name }) => ({
    contents: `module.exports = require(${JSON.stringify(name)});`,
  }));
}
