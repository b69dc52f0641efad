// The daemon's entry point.
import fs from 'node:fs';
import os from 'node:os';
import v8 from 'node:v8';
import type { ParamsOf } from '../../api-schema/methods.js';
import { patchEnvironment } from '../system/context.js';

// The daemon mostly waits: a small heap is worth more to it than fewer collections.
v8.setFlagsFromString('--semi-space-growth-factor=1');
process.title = 'hookd';

const toWarm = process.argv.includes('--warm-stdin') ? takeCaller() : undefined;
const { serve } = await import('./lifecycle.js');
await serve(patchEnvironment(process.env), toWarm);
process.exit();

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
