#!/usr/bin/env node
import path from 'node:path';
import { patchEnvironment } from '../system/context.js';
import { start } from './start.js';

const { HOOKD_HOME } = process.env;
const env = patchEnvironment(process.env, {
  HOOKD_HOME: HOOKD_HOME ? path.resolve(HOOKD_HOME) : undefined,
});

await start({ cwd: process.cwd(), env, umask: process.umask() }, process.argv.slice(2));
