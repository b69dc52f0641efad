// Suppliers that are programs with a download mechanism of their own, checksums included.
// Each is pointed at the order's folder, so the user's own installations are left as they are.

import fs from 'node:fs';
import path from 'node:path';
import semver from 'semver';
import { homeFolder } from '../../store/folders.js';
import { patchEnvironment, type EnvironmentPatch, type RunContext } from '../../system/context.js';
import { HookdError } from '../../system/errors.js';
import { findExecutable, prependPath } from '../../system/executables.js';
import { Inputs } from '../../system/inputs.js';
import { managedVersions } from '../managers.js';
import { asPythonSpecifier, type VersionRequest } from '../request.js';
import { runInstaller, withRetries } from '../run-installer.js';
import type { Order, Delivery } from './order.js';

export async function fromUv(order: Order): Promise<Delivery> {
  const { context, request, resolveTool } = order;
  const uv = findProgram(context, 'uv') ?? (await resolveTool(context, 'uv', 'default')).executable;
  const alias = request.alias?.replace(/^(latest|stable)$/, '3');
  if (alias?.includes('/')) throw new HookdError('there is no interpreter at that path.');
  const wanted = alias ?? (plainVersion(request) || asPythonSpecifier(request) || '3');
  const folder = path.join(context.cwd, 'pythons');
  const env = { UV_PYTHON_INSTALL_DIR: folder, UV_PYTHON_INSTALL_BIN: '0' };
  await run(context, [uv, 'python', 'install', '--project', '/', '--', wanted], env);
  return onlyFolderIn(folder);
}

export async function fromGo({ context, request, findTool }: Order): Promise<Delivery> {
  const go = (await findTool(context, 'go', '>=1.21'))?.executable;
  if (!go) throw new HookdError('that takes some Go 1.21 or later, and there is none.');
  const env = { GOROOT: undefined, GOFLAGS: '-modcacherw', GOWORK: 'off', GOMODCACHE: context.cwd };
  let version = semver.valid(request.text);
  if (!version) {
    const list = [go, 'list', '-m', '-versions', 'go'];
    const versions = await run(context, list, { ...env, GOTOOLCHAIN: 'local' });
    version = semver.maxSatisfying(versions.trim().split(' '), request.range ?? '*');
  }
  if (!version) throw new HookdError('your Go module proxy has no such version.');
  const root = await run(context, [go, 'env', 'GOROOT'], { ...env, GOTOOLCHAIN: `go${version}` });
  fs.rmSync(path.join(context.cwd, 'cache'), { recursive: true, force: true });
  return { bin: path.join(root.trim(), 'bin') };
}

export async function fromRustup({ context, request }: Order): Promise<Delivery> {
  const rustup = findProgram(context, 'rustup');
  if (!rustup) throw new HookdError('that takes rustup, which was not found.');
  // rustup knows no ranges; whether `stable` is within one is checked afterwards.
  const version = /\./.test(request.text) ? plainVersion(request) : undefined;
  const channel = request.alias?.replace(/^latest$/, 'stable') ?? version ?? 'stable';
  const parts = ['--profile', 'minimal', '--component', 'rustfmt', '--component', 'clippy'];
  const install = [rustup, 'toolchain', 'install', '--no-self-update', ...parts, channel];
  await run(context, install, { RUSTUP_HOME: context.cwd, RUSTUP_TOOLCHAIN: undefined });
  return onlyFolderIn(path.join(context.cwd, 'toolchains'));
}

export async function fromMiseOrProto(order: Order): Promise<Delivery> {
  const { context, name, request } = order;
  const wanted = plainVersion(request) ?? (request.text || 'latest');
  const env = { PROTO_HOME: `${context.cwd}/proto`, MISE_DATA_DIR: `${context.cwd}/mise` };
  const failures = [];
  for (const manager of ['proto', 'mise']) {
    const program = findProgram(context, manager);
    if (!program) continue;
    context.notify({ level: 'info', message: `Fetching ${name} ${wanted} with ${manager}.` });
    try {
      await (manager === 'proto'
        ? run(withProtoPlugins(order, env.PROTO_HOME), [program, 'install', name, wanted], env)
        : run(context, [program, '--yes', 'install', `${name}@${wanted}`], env));
    } catch (error) {
      if (!(error instanceof HookdError)) throw error;
      failures.push(error.message);
      continue;
    }
    const versions = managedVersions({ ...context.env, ...env }, name, new Inputs());
    const installed = versions.find((version) => version.manager === manager);
    if (installed) return installed;
    failures.push(`${manager} installed nothing.`);
  }
  throw new HookdError(failures.join('\n') || 'that takes proto or mise, and neither was found.');
}

// proto learns of most tools from the plugins that the user's and the project's .prototools name.
function withProtoPlugins({ context, project }: Order, home: string): RunContext {
  const { env } = context;
  const own = path.join(env.PROTO_HOME || path.join(homeFolder(env), '.proto'), '.prototools');
  if (fs.existsSync(own)) fs.cpSync(own, path.join(home, '.prototools'), { dereference: true });
  return { ...context, cwd: project, env: { ...env, PWD: project } };
}

/** On PATH, or where its own installer puts it, which a GUI's PATH lacks. */
function findProgram(context: RunContext, name: string): string | undefined {
  const { env } = context;
  const home = homeFolder(env);
  const usual = [
    `${home}/.local`,
    env.CARGO_HOME || `${home}/.cargo`,
    env.PROTO_HOME || `${home}/.proto`,
  ];
  const PATH = [prependPath(env), ...usual.map((folder) => `${folder}/bin`)].join(path.delimiter);
  return findExecutable({ ...context, env: { PATH } }, name);
}

/** `1.2` for a request of `1.2`, `v1.2` or `=1.2`; nothing for a range. */
function plainVersion({ text }: VersionRequest): string | undefined {
  return /^=?v?(\d+(\.\d+){0,2})$/.exec(text)?.[1];
}

function onlyFolderIn(parent: string): Delivery {
  const items = fs.existsSync(parent) ? fs.readdirSync(parent, { withFileTypes: true }) : [];
  const folder = items.find((item) => item.isDirectory() && !item.name.startsWith('.'));
  if (!folder) throw new HookdError('its installer installed nothing.');
  return { bin: path.join(parent, folder.name, 'bin') };
}

function run(context: RunContext, argv: string[], patch: EnvironmentPatch): Promise<string> {
  const env = patchEnvironment(context.env, patch);
  return withRetries(context, () => runInstaller({ ...context, env }, argv));
}
