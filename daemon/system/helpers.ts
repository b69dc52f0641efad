// The relay and the launcher each have a form in C, and one in Perl for where that is not compiled.

import os from 'node:os';
import path from 'node:path';
import type { Environment, RunContext } from './context.js';
import { findExecutable, isExecutable } from './executables.js';
import { PACKAGE_ROOT } from './installation.js';

/** From Linux 6.1. The shim reads it, so a folder shared with another kind of machine does no harm. */
export const ARCHITECTURE_FILE = '/proc/sys/kernel/arch';

export function allowsNative(env: Environment): boolean {
  return process.platform === 'linux' && !env.HOOKD_NO_NATIVE;
}

/** As scripts/postinstall.js compiled it for this machine, if it did. */
export function nativeProgram(env: Environment, name: 'relay' | 'launcher'): string | undefined {
  const program = path.join(PACKAGE_ROOT, 'dist', 'native', os.machine(), name);
  return allowsNative(env) && isExecutable(program) ? program : undefined;
}

export function findPerl(context: Pick<RunContext, 'cwd' | 'env'>): string | undefined {
  return findExecutable(context, '/usr/bin/perl') ?? findExecutable(context, 'perl');
}
