import fs from 'node:fs';
import path from 'node:path';
import { homeFolder } from '../../../store/folders.js';
import type { Environment, RunContext } from '../../../system/context.js';
import { findExecutable, isExecutable, prependPath } from '../../../system/executables.js';
import { statOrNothing } from '../../../system/inputs.js';
import { readText } from '../../tools/identity/files.js';
import { isRealWrapper } from '../../tools/identity/index.js';
import { declaresCommand } from '../../tools/identity/npm.js';
import type { Invocation } from '../../tools/wrappers.js';
import type { Refusal } from '../launch.js';

/** The script that a command ends up handing to Node, and the environment it does so in. */
export interface Located {
  script: string;
  env: Environment;
  wrapperVariables?: string;
}

// Their values are the package manager's secret. A run that asks for one is left to it.
const WRAPPER_VARIABLES =
  '^(?:npm_|pnpm_|PNPM_|YARN_|BERRY_|COREPACK_|(?:INIT_CWD|PROJECT_CWD|PATH|COLOR|EDITOR)$)';

// Settings that make a package manager start the tool differently.
const LAUNCH_SETTINGS =
  /node[-_]?options|node[-_]?version|script[-_]?shell|shell[-_]?emulator|verify[-_]?deps|injectEnvironmentFiles|executionEnv|devEngines|^workspaces?\s*=|^env\b/im;

const SETTINGS_FILES = ['.npmrc', '.yarnrc', '.yarnrc.yml', 'pnpm-workspace.yaml'];

export function locate(context: RunContext, invocation: Invocation): Located | Refusal {
  if (invocation.wrapper) return locateThroughWrapper(context, invocation);
  const executable = findExecutable(context, invocation.program);
  return executable ? throughShim(executable, context.env) : { reason: 'it was not found' };
}

function locateThroughWrapper(context: RunContext, invocation: Invocation): Located | Refusal {
  const { program, name, wrapper = '', prefix } = invocation;
  const [manager = ''] = prefix;
  if (!['npm', 'pnpm', 'yarn'].includes(wrapper) || !isRealWrapper(context, manager)) {
    return { reason: `it is started by ${manager}` };
  }
  if (name !== program || declaresCommand(context.cwd, program)) {
    return { reason: `${program} is a script of the project` };
  }
  const bin = path.join(context.cwd, 'node_modules/.bin');
  const executable = path.join(bin, program);
  if (!isExecutable(executable) || !statOrNothing(path.join(context.cwd, 'package.json'))) {
    return { reason: `it is not installed in this folder, so ${manager} has to find it` };
  }
  if (changesLaunch(context)) return { reason: `${manager} is set up to change how tools start` };
  const env = {
    ...context.env,
    ...nodeVariable(context, wrapper),
    PATH: prependPath(context.env, bin),
  };
  return { ...throughShim(executable, env), wrapperVariables: WRAPPER_VARIABLES };
}

// Packages that look for signs of CI read this one, so it is worth getting right.
function nodeVariable(context: RunContext, wrapper: string): Environment {
  const node = findExecutable(context, 'node');
  const isSet = wrapper === 'npm' || (wrapper === 'yarn' && !context.env.NODE);
  return node && isSet ? { NODE: fs.realpathSync.native(node) } : {};
}

function changesLaunch({ cwd, env }: RunContext): boolean {
  const folders = cwd.split('/').map((_, index, parts) => parts.slice(0, index + 1).join('/'));
  const files = [...folders, homeFolder(env)].flatMap((folder) =>
    SETTINGS_FILES.map((name) => `${folder}/${name}`),
  );
  const variables = Object.keys(env).filter((name) => /^(?:p?npm_config|yarn)_/i.test(name));
  return (
    variables.some((name) => LAUNCH_SETTINGS.test(name)) ||
    files.some((file) => LAUNCH_SETTINGS.test(readText(file))) ||
    /"(?:devEngines|executionEnv)"/.test(readText(`${cwd}/package.json`)) ||
    ['.pnp.cjs', '.env.yarn'].some((name) => statOrNothing(`${cwd}/${name}`))
  );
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
