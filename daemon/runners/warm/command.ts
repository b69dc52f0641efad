import path from 'node:path';
import type { Environment, RunContext } from '../../system/context.js';
import { stampOf, statOrNothing } from '../../system/inputs.js';
import { unwrap, type Invocation } from '../tools/wrappers.js';
import { isNodeTool, nodeLaunch } from './node/launch.js';
import type { Identity } from './pool.js';
import { isPythonTool, pythonLaunch } from './python/launch.js';
import type { Launch, Refusal } from './launch.js';

/** A command that a warm process can serve. */
export interface WarmCommand {
  launch: Launch;
  identity: Identity;
  terminal: boolean;
}

interface Options {
  stdio: string;
  repoRoot: string;
}

// `smallestBatch` is about where half of the files take longer than a second process costs.
const LANGUAGES = [
  {
    has: (_: RunContext, { program }: Invocation) => isNodeTool(path.basename(program)),
    launchFor: nodeLaunch,
    smallestBatch: 32,
  },
  { has: isPythonTool, launchFor: pythonLaunch, smallestBatch: 16 },
];

// Read by the C library or the dynamic linker, whatever the language.
const SYSTEM_VARIABLES = /^(?:TZ|HOME|TMPDIR|LD_\w+|DYLD_\w+)$/;
const LOCALE_VARIABLES = /^(?:LANG|LANGUAGE|LC_\w+)$/;

/** Undefined for a program that is never kept warm. */
export async function planWarmCommand(
  context: RunContext,
  argv: readonly string[],
  options: Options,
): Promise<WarmCommand | Refusal | undefined> {
  const invocation = unwrap(context, argv);
  const language = languageOf(context, invocation);
  if (!language) return undefined;
  if (process.platform === 'win32') return { reason: 'tools are not kept warm on Windows' };
  if (argv.some((word) => word.includes('\0'))) return { reason: 'an argument contains NUL' };
  const shell = invocation.shell && path.basename(invocation.shell);
  if (shell === 'bash' && context.env.BASH_ENV) return { reason: 'BASH_ENV is set' };

  const env = shell ? withWorkingDirectory(context) : context.env;
  const launch = await language.launchFor({ ...context, env }, invocation);
  if ('reason' in launch) return launch;
  const { setup, version } = launch;
  const { tool } = setup;
  const terminal = options.stdio === 'pty';
  const key = JSON.stringify([context.cwd, setup.script, setup.python?.module]);
  const signature = signatureOf(context, launch);
  const variant = variantOf(context, launch);
  const identity = { key, signature, variant, tool, version, repository: options.repoRoot };
  return { launch, identity, terminal };
}

/** Whether a command is worth offering to `planWarmCommand`. This runs nothing. */
export function mayBeWarm(context: RunContext, argv: readonly string[]): boolean {
  return smallestBatchOf(context, argv) !== undefined;
}

export function smallestBatchOf(context: RunContext, argv: readonly string[]): number | undefined {
  return languageOf(context, unwrap(context, argv))?.smallestBatch;
}

function languageOf(
  context: RunContext,
  invocation: Invocation,
): (typeof LANGUAGES)[number] | undefined {
  return LANGUAGES.find(({ has }) => has(context, invocation));
}

// As a shell does, keep a `PWD` that leads here and replace any other.
function withWorkingDirectory({ cwd, env }: RunContext): Environment {
  const leadsHere = env.PWD && statOrNothing(env.PWD)?.ino === statOrNothing(cwd)?.ino;
  return leadsHere ? env : { ...env, PWD: cwd };
}

function signatureOf({ cwd }: RunContext, launch: Launch): string {
  const script = stampOf(statOrNothing(launch.setup.script));
  return JSON.stringify([script, launch.version, statOrNothing(cwd)?.ino]);
}

function variantOf({ umask }: RunContext, launch: Launch): string {
  const patterns = [SYSTEM_VARIABLES, launch.startupVariables];
  if (!launch.takesOnLocale) patterns.push(LOCALE_VARIABLES);
  const variables = Object.entries(launch.env)
    .filter(([name]) => patterns.some((pattern) => pattern.test(name)))
    .sort();
  const interpreter = stampOf(statOrNothing(launch.command[0]));
  return JSON.stringify([launch.command, interpreter, umask, variables]);
}
