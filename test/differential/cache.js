// Keeps what the original tools did in .cache/differential, so that a rerun plays only hookd's side.
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import { ROOT } from '../support/sandbox.js';
import { play } from './play/play.js';

export const digest = (...parts) => createHash('sha256').update(parts.join('\0')).digest('hex');

// Apart from the script and the tool, an outcome depends on git and on the code in play/.
const PLAY = path.join(ROOT, 'test/differential/play');
const sources = fs.readdirSync(PLAY).map((name) => fs.readFileSync(path.join(PLAY, name)));
const edition = digest(execFileSync('git', ['--version']), ...sources).slice(0, 12);

export async function playOnce(script, original) {
  const folder = path.join(ROOT, '.cache/differential', edition, original.version);
  const file = path.join(folder, `${digest(JSON.stringify(script)).slice(0, 24)}.json.gz`);
  if (fs.existsSync(file)) return JSON.parse(gunzipSync(fs.readFileSync(file)));
  const outcome = await play(script, original);
  fs.mkdirSync(folder, { recursive: true });
  fs.writeFileSync(`${file}.${process.pid}`, gzipSync(JSON.stringify(outcome)));
  fs.renameSync(`${file}.${process.pid}`, file);
  return outcome;
}
