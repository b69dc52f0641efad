import path from 'node:path';
import type { Environment, RunContext } from '../../system/context.js';
import { stampOf, statOrNothing } from '../../system/inputs.js';
import { unwrap } from '../tools/wrappers.js';
import { nodeLaunch } from './node/launch.js';
import { NODE_TOOLS } from './node/tools.js';
import type { Identity } from './pool.js';
import { pythonLaunch } from './python/launch.js';
import { PYTHON_TOOLS } from './python/tools.js';
import type { Launch, Refusal } from './launch.js';

/** A command that a warm process can serve. */
export interface WarmCommand {
  launch: Launch;
  identity: Identity;
  terminal: boolean;
  budgetBytes: number;
}

interface Options {
  stdio: string;
  repoRoot: string;
}

// `smallestBatch` is about where half of the files take longer than a second process costs.
const LANGUAGES = [
  { tools: NODE_TOOLS, launchFor: nodeLaunch, smallestBatch: 32 },
  { tools: PYTHON_TOOLS, launchFor: pythonLaunch, smallestBatch: 16 },
];

const DEFAULT_BUDGET_MB = 1024;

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
  const budgetBytes = readBudget(context.env);
  if (typeof budgetBytes !== 'number') return budgetBytes;
  if (process.platform === 'win32') return { reason: 'tools are not kept warm on Windows' };
  if (argv.some((word) => word.includes('\0'))) return { reason: 'an argument contains NUL' };
  const shell = invocation.shell && path.basename(invocation.shell);
  if (shell === 'bash' && context.env.BASH_ENV) return { reason: 'BASH_ENV is set' };

  const env = shell ? withWorkingDirectory(context) : context.env;
  const launch = await language.launchFor({ ...context, env }, invocation);
  if ('reason' in launch) return launch;
  const { setup, version } = launch;
  const terminal = options.stdio === 'pty';
  const key = JSON.stringify([context.cwd, setup.script, setup.wrapperVariables, terminal]);
  const signature = signatureOf(context, launch);
  const identity = { key, signature, tool, version, repository: options.repoRoot };
  return { launch, identity, terminal, budgetBytes };
}

export function smallestBatchOf(context: RunContext, argv: readonly string[]): number | undefined {
  return languageOf(path.basename(unwrap(context, argv).program))?.smallestBatch;
}

function languageOf(tool: string): (typeof LANGUAGES)[number] | undefined {
  return LANGUAGES.find(({ tools }) => Object.hasOwn(tools, tool));
}

function readBudget({ HOOKD_RESIDENT_MB: value }: Environment): number | Refusal {
  if (value && !/^\d+$/.test(value)) {
    return { reason: `HOOKD_RESIDENT_MB should be a number of megabytes, not "${value}"` };
  }
  const megabytes = value ? Number(value) : DEFAULT_BUDGET_MB;
  return megabytes === 0 ? { reason: 'HOOKD_RESIDENT_MB is 0' } : megabytes * 2 ** 20;
}

// As a shell does, keep a `PWD` that leads here and replace any other.
function withWorkingDirectory({ cwd, env }: RunContext): Environment {
  const leadsHere = env.PWD && statOrNothing(env.PWD)?.ino === statOrNothing(cwd)?.ino;
  return leadsHere ? env : { ...env, PWD: cwd };
}

function signatureOf({ cwd, umask }: RunContext, launch: Launch): string {
  const variables = Object.entries(launch.env)
    .filter(([name]) => SYSTEM_VARIABLES.test(name) || launch.startupVariables.test(name))
    .sort();
  return JSON.stringify([
    launch.command,
    stampOf(statOrNothing(launch.command[0])),
    stampOf(statOrNothing(launch.setup.script)),
    launch.version,
    statOrNothing(cwd)?.ino,
    umask,
    variables,
  ]);
}
