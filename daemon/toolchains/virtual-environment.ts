import path from 'node:path';
import { patchEnvironment, type RunContext } from '../system/context.js';
import { HookdError } from '../system/errors.js';
import { findExecutable } from '../system/executables.js';
import { pipSettingsForUv } from './pip-settings.js';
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

/** Make a Python environment, with bytecode compiled: by uv if it is there, else venv and pip. */
export async function makeVirtualEnvironment(caller: RunContext, request: Request): Promise<void> {
  const { folder, python, packages } = request;
  const env = patchEnvironment(caller.env, {
    ...Object.fromEntries(MISDIRECTIONS.map((name) => [name, undefined])),
    VIRTUAL_ENV: folder,
    PIP_USER: '0',
    PIP_DISABLE_PIP_VERSION_CHECK: '1',
  });
  const context = { ...caller, env };
  const uv = findExecutable(context, 'uv');
  if (uv) return withUv(context, uv, request);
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
  if (packages.length === 0) return;

  const install = [uv, 'pip', 'install', '--project', '/', '--python', folder, ...flags];
  await runInstaller(context, [...install, '--compile-bytecode', ...packages]);
  if (extras.length === 0) return;
  await runInstaller(context, [...install, ...extras]).catch((error: unknown) => {
    if (!(error instanceof HookdError)) throw error;
  });
}
