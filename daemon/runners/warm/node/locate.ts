import path from 'node:path';
import type { Environment, RunContext } from '../../../system/context.js';
import { findExecutable, isExecutable } from '../../../system/executables.js';
import { readText } from '../../tools/identity/files.js';
import type { Invocation } from '../../tools/wrappers.js';
import type { Refusal } from '../launch.js';

/** The script that a command ends up handing to Node, and the environment it does so in. */
export interface Located {
  script: string;
  env: Environment;
}

/** A package manager that can be followed has been taken off the command before it gets here. */
export function locate(context: RunContext, invocation: Invocation): Located | Refusal {
  if (invocation.wrapper) return { reason: `it is started by ${invocation.prefix.join(' ')}` };
  const executable = findExecutable(context, invocation.program);
  return executable ? throughShim(executable, context.env) : { reason: 'it was not found' };
}

// pnpm links a tool by a shell script, which sets NODE_PATH and runs `node` on the real one.
function throughShim(executable: string, env: Environment): Located {
  const text = readText(executable);
  const target = /^ {2}exec node +"\$basedir\/([^"$]+)" "\$@"$/m.exec(text)?.[1];
  const folder = path.dirname(executable);
  if (!text.startsWith('#!/bin/sh\nbasedir=') || !target || /export PATH=/.test(text)) {
    return { script: executable, env };
  }
  if (isExecutable(path.join(folder, 'node'))) return { script: executable, env };
  const added = /^ {2}export NODE_PATH="([^"$]+)"$/m.exec(text)?.[1];
  const NODE_PATH = [added, env.NODE_PATH].filter(Boolean).join(':');
  return { script: path.join(folder, target), env: NODE_PATH ? { ...env, NODE_PATH } : env };
}
