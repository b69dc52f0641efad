// Plays a run that kills this process, and prints what it tells the user until then.
import fs from 'node:fs';
import { play } from './play.js';

const { writeSync } = fs;
const context = {
  cwd: process.cwd(),
  env: process.env,
  umask: 0o022,
  signal: new AbortController().signal,
  notify: ({ message }) => writeSync(1, `${message}\n`),
};
await play(context, { ...JSON.parse(process.argv[2]), event: 'kill' });
