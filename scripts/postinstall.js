// Compiles what belongs to this machine: the command line's code cache, the relay and the launcher.
// All are only for speed. Without a C compiler, the Perl forms of the last two serve.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));
const SOURCES = ['shim/relay.c', 'dist/daemon/system/launcher.c'];
const PATIENCE = { timeout: 60_000 };

// In a checkout that has not been built, the build comes here next.
if (fs.existsSync(path.join(root, 'dist/daemon/cli/start.cjs'))) {
  try {
    (await import('../dist/daemon/system/code-cache.js')).writeCache();
    const { ARCHITECTURE_FILE } = await import('../dist/daemon/system/helpers.js');
    if (fs.existsSync(ARCHITECTURE_FILE)) {
      compileFor(fs.readFileSync(ARCHITECTURE_FILE, 'utf8').trim());
    }
  } catch (error) {
    console.warn(`hookd will be a little slower than it could be: ${error.message}`);
  }
}

function compileFor(architecture) {
  const folder = path.join(root, 'dist/native', architecture);
  fs.mkdirSync(folder, { recursive: true });
  for (const source of SOURCES) compile(source, path.join(folder, path.basename(source, '.c')));
}

function compile(source, program) {
  const draft = `${program}.${process.pid}`;
  // Static, because it starts sooner, and also runs in a container with another C library.
  const flags = ['-std=gnu11', '-Os', '-static', '-s', '-o', draft];
  const isCompiled = spawnSync('cc', [...flags, path.join(root, source)], PATIENCE).status === 0;
  // 2 is what both answer to having no arguments.
  if (isCompiled && spawnSync(draft, PATIENCE).status === 2) fs.renameSync(draft, program);
  else fs.rmSync(draft, { force: true });
}
