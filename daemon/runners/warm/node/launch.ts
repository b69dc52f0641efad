import path from 'node:path';
import { fileURLToPath } from 'node:url';
import satisfies from 'semver/functions/satisfies.js';
import { homeFolder } from '../../../store/folders.js';
import type { RunContext } from '../../../system/context.js';
import { findExecutable } from '../../../system/executables.js';
import { stampOf, statOrNothing } from '../../../system/inputs.js';
import { readText } from '../../tools/identity/files.js';
import { npmVersionOf } from '../../tools/identity/npm.js';
import { unknownFlag } from '../../tools/index.js';
import type { Invocation } from '../../tools/wrappers.js';
import { toBase64, type Launch, type Refusal } from '../launch.js';
import { flagsFor } from './flags.js';
import { locate, type Located } from './locate.js';
import { NODE_TOOLS, type NodeTool } from './tools.js';
import { COMPILERS, compilerLaunch } from './typescript/launch.js';

const CHILD = fileURLToPath(new URL('child/main.js', import.meta.url));

// Node's own, those of version managers, and those that tools find by scanning all names.
const STARTUP_VARIABLES =
  /^(?:NODE_|DEBUG$|ICU_|UV_THREADPOOL|OPENSSL_|(?:ASDF|MISE|NODENV)_\w*VERSION|DEBUG_|markdownlint_|npm_config_prefix$)/i;

// Anything else might load code before the process is being watched.
const PLAIN_NODE_OPTIONS =
  /^(?:\s*--(?:max[-_]\w+[-_]space[-_]size=\d+|no-warnings|no-deprecation|use-\w+-ca|dns-result-order=\w+))*\s*$/;

export function isNodeTool(name: string): boolean {
  return Object.hasOwn(NODE_TOOLS, name) || Object.hasOwn(COMPILERS, name);
}

export async function nodeLaunch(
  context: RunContext,
  invocation: Invocation,
): Promise<Launch | Refusal> {
  const name = path.basename(invocation.program);
  const found = locate(context, invocation);
  if ('reason' in found) return found;
  const { script, env } = found;

  const { args } = invocation;
  const isCompiler = Object.hasOwn(COMPILERS, name);
  const tool = isCompiler ? compilerLaunch(name, script, args) : toolLaunch(name, found, args);
  if ('reason' in tool) return tool;
  if (!PLAIN_NODE_OPTIONS.test(env.NODE_OPTIONS ?? '') || env.NODE_V8_COVERAGE) {
    return { reason: 'NODE_OPTIONS or NODE_V8_COVERAGE changes how Node runs' };
  }
  const node = findExecutable({ cwd: context.cwd, env }, 'node');
  if (!node || !readText(script).startsWith('#!/usr/bin/env node\n')) {
    return { reason: 'it does not run on a `node` from PATH' };
  }
  const started = { ...context, env };
  const flags = isCompiler ? [] : await flagsFor(started, node, nodeIdentity(started, node) ?? '');
  return {
    version: tool.version,
    command: [node, ...flags, tool.child],
    setup: { tool: name, script, watch: versionFiles(context, node) },
    startupVariables: STARTUP_VARIABLES,
    args,
    env,
    warmUp: tool.warmUp,
    crash: /^(?:.\[\d+m|\[\S*error\S*\])* {4,5}at .*:\d+:\d+/m,
  };
}

/** Equal for two contexts if a Node started in one will do for the other. Undefined if none will. */
export function nodeIdentity(context: RunContext, node: string): string | undefined {
  const { cwd, env, umask } = context;
  if (!PLAIN_NODE_OPTIONS.test(env.NODE_OPTIONS ?? '')) return undefined;
  const variables = Object.entries(env).filter(
    ([name]) => STARTUP_VARIABLES.test(name) || /^(?:HOME$|LANG$|LC_)/.test(name),
  );
  const stamps = [node, ...versionFiles(context, node)].map((file) => stampOf(statOrNothing(file)));
  return JSON.stringify([node, cwd, umask, variables.sort(), stamps]);
}

function toolLaunch(
  name: string,
  { script, env }: Located,
  args: readonly string[],
): (Pick<Launch, 'version' | 'warmUp'> & { child: string }) | Refusal {
  const tool = NODE_TOOLS[name] as NodeTool;
  const version = npmVersionOf(script, name, [tool.package, ...(tool.aliases ?? [])]);
  if (!version) return { reason: `${script} is not the script of the package ${tool.package}` };
  if (!satisfies(version, tool.versions)) {
    return {
      reason: `version ${version} is outside the range that is kept warm, ${tool.versions}`,
    };
  }
  const flag = unknownFlag(name, args);
  if (flag) return { reason: `the flag ${flag} is not known` };
  if (tool.switchedBy && env[tool.switchedBy]) return { reason: `${tool.switchedBy} is set` };
  const warmUp = {
    args: [...configArgs(tool, args), ...tool.warmUp.args],
    input: toBase64(tool.warmUp.sample),
  };
  return { version, child: CHILD, warmUp };
}

function configArgs({ configFlags }: NodeTool, args: readonly string[]): string[] {
  return args.flatMap((word, index) => {
    if (configFlags.includes(word)) return args.slice(index, index + 2);
    return configFlags.includes(word.replace(/=.*/s, '')) ? [word] : [];
  });
}

// A version manager's shim picks a Node by these each time it is run.
function versionFiles({ cwd, env }: RunContext, node: string): string[] {
  if (!/\/(?:shims|\.volta\/bin)\/node$/.test(node)) return [];
  const perFolder = '.nvmrc .node-version .tool-versions mise.toml .mise.toml package.json';
  const perUser =
    '.tool-versions .config/mise/config.toml .nodenv/version .volta/tools/user/platform.json';
  const folders = cwd.split('/').map((_, index, parts) => parts.slice(0, index + 1).join('/'));
  return [
    ...folders.flatMap((folder) => perFolder.split(' ').map((file) => `${folder}/${file}`)),
    ...perUser.split(' ').map((file) => path.join(homeFolder(env), file)),
  ];
}
