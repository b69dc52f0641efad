import path from 'node:path';
import type { Environment, RunContext } from '../../system/context.js';
import { stampOf, statOrNothing } from '../../system/inputs.js';
import { unwrap } from '../tools/wrappers.js';
import { isNodeTool, nodeLaunch } from './node/launch.js';
import type { Identity } from './pool.js';
import { pythonLaunch } from './python/launch.js';
import { PYTHON_TOOLS } from './python/tools.js';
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
  { has: isNodeTool, launchFor: nodeLaunch, smallestBatch: 32 },
  {
    has: (name: string) => Object.hasOwn(PYTHON_TOOLS, name),
    launchFor: pythonLaunch,
    smallestBatch: 16,
  },
];

// Read by the C library or the dynamic linker, whatever the language.
const SYSTEM_VARIABLES = /^(?:LANG|LANGUAGE|LC_\w+|TZ|HOME|TMPDIR|LD_\w+|DYLD_\w+)$/;

/** Undefined for a program that is never kept warm. */
export async function planWarmCommand(
  context: RunContext,
  argv: readonly string[],
  options: Options,
): Promise<WarmCommand | Refusal | undefined> {
  const invocation = unwrap(context, argv);
  const tool = path.basename(invocation.program);
  const language = languageOf(tool);
  if (!language) return undefined;
  if (process.platform === 'win32') return { reason: 'tools are not kept warm on Windows' };
  if (argv.some((word) => word.includes('\0'))) return { reason: 'an argument contains NUL' };
  const shell = invocation.shell && path.basename(invocation.shell);
  if (shell === 'bash' && context.env.BASH_ENV) return { reason: 'BASH_ENV is set' };

  const env = shell ? withWorkingDirectory(context) : context.env;
  const launch = await language.launchFor({ ...context, env }, invocation);
  if ('reason' in launch) return launch;
  const { setup, version } = launch;
  const terminal = options.stdio === 'pty';
  const key = JSON.stringify([context.cwd, setup.script, !isNodeTool(tool) && terminal]);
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
  return languageOf(path.basename(unwrap(context, argv).program))?.smallestBatch;
}

function languageOf(tool: string): (typeof LANGUAGES)[number] | undefined {
  return LANGUAGES.find(({ has }) => has(tool));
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
  const variables = Object.entries(launch.env)
    .filter(([name]) => SYSTEM_VARIABLES.test(name) || launch.startupVariables.test(name))
    .sort();
  const interpreter = stampOf(statOrNothing(launch.command[0]));
  return JSON.stringify([launch.command, interpreter, umask, variables]);
}
