import fs from 'node:fs';
import path from 'node:path';
import { patchEnvironment, type RunContext } from '../system/context.js';
import { HookdError } from '../system/errors.js';
import { findExecutable } from '../system/executables.js';
import { namesIn } from '../system/reading.js';
import { hasSettingsOnlyForPip, pipSettingsForUv } from './pip-settings.js';
import { runInstaller } from './run-installer.js';
import type { Tool } from './tool.js';

interface Request {
  folder: string;
  python: Tool;
  /** Arguments for `pip install`. */
  packages: readonly string[];
  /** Packages to add if they can be had. */
  extras?: readonly string[];
}

// Each of these would send packages somewhere other than the new environment.
const MISDIRECTIONS = `PYTHONHOME PYTHONPATH CONDA_PREFIX PIP_TARGET PIP_PREFIX PIP_ROOT PIP_PYTHON
  UV_PYTHON UV_SYSTEM_PYTHON UV_MANAGED_PYTHON UV_NO_MANAGED_PYTHON`.split(/\s+/);

/** Make a Python environment, with bytecode compiled: by uv if it can, else venv and pip. */
export async function makeVirtualEnvironment(caller: RunContext, request: Request): Promise<void> {
  const { folder, packages } = request;
  const env = patchEnvironment(caller.env, {
    ...Object.fromEntries(MISDIRECTIONS.map((name) => [name, undefined])),
    VIRTUAL_ENV: folder,
    PIP_USER: '0',
    PIP_DISABLE_PIP_VERSION_CHECK: '1',
  });
  const context = { ...caller, env };
  const uv = findExecutable(context, 'uv');
  // uv takes some of pip's options differently, or passes over them.
  const isForPip = packages.some((word) => word.startsWith('-')) || hasSettingsOnlyForPip(env);
  if (!uv || isForPip) return withPip(context, request);

  const before = namesIn(folder);
  const failure = await withUv(context, uv, request).catch(expected);
  if (!failure) return;
  for (const name of namesIn(folder).filter((each) => !before.includes(each))) {
    await fs.promises.rm(path.join(folder, name), { recursive: true, force: true });
  }
  const again = await withPip(context, request).catch(expected);
  if (again) throw new HookdError(`${failure.message}\nThen ${again.message}`, { cause: again });
}

function expected(error: unknown): HookdError {
  if (error instanceof HookdError) return error;
  throw error;
}

async function withPip(context: RunContext, { folder, python, packages }: Request): Promise<void> {
  await runInstaller(context, [python.executable, '-m', 'venv', folder]);
  if (packages.length === 0) return;
  await runInstaller(context, [
    path.join(folder, 'bin/python'),
    '-m',
    'pip',
    'install',
    ...packages,
  ]);
}

async function withUv(caller: RunContext, uv: string, request: Request): Promise<void> {
  const { folder, python, packages, extras = [] } = request;
  const { variables, flags } = pipSettingsForUv(caller.env);
  const context = { ...caller, env: { ...caller.env, ...variables } };
  // `--project /` keeps uv from taking settings from the hook repository or the folders above.
  const venv = [uv, 'venv', '--project', '/', '--no-project', '--allow-existing'];
  await runInstaller(context, [...venv, '--python', python.executable, folder]);
  const install = [uv, 'pip', 'install', '--project', '/', '--python', folder, ...flags];
  if (packages.length > 0) {
    await runInstaller(context, [...install, '--compile-bytecode', ...packages]);
  }
  if (
    extras.length === 0 ||
    typeof (await runInstaller(context, [...install, ...extras]).catch(expected)) === 'string'
  ) {
    return;
  }
  // The index does not have them, but Python has its own copies.
  const seed = [path.join(folder, 'bin/python'), '-m', 'ensurepip', '--default-pip'];
  await runInstaller(context, seed).catch(expected);
}
