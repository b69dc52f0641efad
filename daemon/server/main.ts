// The daemon's entry point.
import fs from 'node:fs';
import os from 'node:os';
import type { ParamsOf } from '../../api-schema/methods.js';
import { patchEnvironment } from '../system/context.js';

/** The descriptors up to this one are the standard streams, and the socket that systemd gives. */
const LAST_GIVEN = 3;

process.title = 'hookd';

closeInherited();
const toWarm = process.argv.includes('--warm-stdin') ? takeCaller() : undefined;
const { serve } = await import('./lifecycle.js');
await serve(patchEnvironment(process.env), toWarm);
process.exit();

/**
 * Node marks only the lowest descriptors close-on-exec, so one such as that of `flock 200` would
 * be held for as long as the daemon lives. Its own are all marked. Only Linux lets others through.
 */
function closeInherited(): void {
  const folder = '/proc/self/fdinfo';
  const closeOnExec = 0o2000000;
  for (const name of fs.existsSync(folder) ? fs.readdirSync(folder) : []) {
    try {
      const flags = /^flags:\s*(\d+)/m.exec(fs.readFileSync(`${folder}/${name}`, 'utf8'))?.[1];
      if (Number(name) > LAST_GIVEN && flags && !(Number.parseInt(flags, 8) & closeOnExec)) {
        fs.closeSync(Number(name));
      }
    } catch {
      // It was the descriptor of the listing itself.
    }
  }
}

function takeCaller(): ParamsOf<'repo.warm'> | undefined {
  try {
    return JSON.parse(fs.readFileSync(0, 'utf8')) as ParamsOf<'repo.warm'>;
  } catch {
    return undefined; // The starter was killed. Its next run will say who it is.
  } finally {
    // Keep nothing of the parent's: this takes the descriptor that is freed.
    fs.closeSync(0);
    fs.openSync(os.devNull, 'r');
  }
}
