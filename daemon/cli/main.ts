#!/usr/bin/env node
import path from 'node:path';
import { loadBundle } from '../system/code-cache.js';
import { patchEnvironment } from '../system/context.js';

const { HOOKD_HOME } = process.env;
const env = patchEnvironment(process.env, {
  HOOKD_HOME: HOOKD_HOME ? path.resolve(HOOKD_HOME) : undefined,
});

const { start } = loadBundle() as typeof import('./start.js');
await start({ cwd: process.cwd(), env, umask: process.umask() }, process.argv.slice(2));
