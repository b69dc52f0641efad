// Compiles the source into dist/, with the files that are not TypeScript beside it.
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));
process.chdir(root);

const sources = ['api-schema', 'daemon', 'shim']
  .flatMap((folder) => fs.readdirSync(folder, { recursive: true }).map((f) => path.join(folder, f)))
  .filter((file) => fs.statSync(file).isFile() && !file.includes('__pycache__'))
  .sort();

const hash = createHash('sha256').update(fs.readFileSync('package.json'));
for (const script of ['build', 'bundle', 'package-files']) {
  hash.update(fs.readFileSync(`scripts/${script}.js`));
}
for (const file of sources) hash.update(file).update(fs.readFileSync(file));
const buildId = hash.digest('hex').slice(0, 16);

if (!fs.existsSync('dist/build-id') || fs.readFileSync('dist/build-id', 'utf8') !== buildId) {
  fs.rmSync('dist', { recursive: true, force: true });
  try {
    execFileSync(process.execPath, ['node_modules/@typescript/native/bin/tsc'], {
      stdio: 'inherit',
    });
  } catch {
    process.exit(1);
  }
  for (const file of sources.filter((f) => !/^(shim|api-schema)|\.[cm]?ts$/.test(f))) {
    fs.cpSync(file, path.join('dist', file));
  }
  await (await import('./bundle.js')).bundle();
  (await import('./package-files.js')).ignoreUnreachable();
  fs.chmodSync('dist/daemon/cli/main.js', 0o755);
  // Written once the code is whole: a running daemon watches it to learn that it has been replaced.
  fs.writeFileSync('dist/build-id', buildId);
}
