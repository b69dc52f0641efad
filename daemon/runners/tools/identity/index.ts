import path from 'node:path';
import { homeFolder } from '../../../store/folders.js';
import type { RunContext } from '../../../system/context.js';
import { isCompiled } from '../../../system/executables.js';
import type { Invocation } from '../wrappers.js';
import { programsBehindNpm, programsBehindPythonManager, programsNamed } from './candidates.js';
import { goPackageOf, isInstalledBinary, isProjectFile } from './compiled.js';
import { realPathOf } from './files.js';
import { launchedBy, npmVersionOf } from './npm.js';
import { findDistribution, isShadowed, moduleOfCommand, prefixOf } from './python.js';
import { SOURCES, type Sources } from './sources.js';

type Context = Pick<RunContext, 'cwd' | 'env'>;

// Homebrew, Nix and Linux distributions start package managers through scripts of their own.
const SYSTEM_PACKAGE =
  /^\/(?:usr\/(?:bin|share|lib)|nix\/store|opt\/yarn[^/]*)\/|\/Cellar\/|\/node_modules\/(?:npm|pnpm|yarn|corepack|bun|@pnpm|@yarnpkg)\//;

/**
 * Whether a command runs the real tool of its name. Anybody may call a script `gofmt`, so the file
 * that would run has to show where it came from.
 */
export function isRealTool(context: Context, invocation: Invocation): boolean {
  const { program, name = '', wrapper, prefix, shell } = invocation;
  const sources = Object.hasOwn(SOURCES, name) ? SOURCES[name] : undefined;
  if (!sources || (shell && mayBeFunction(context, shell, prefix[0] ?? program))) return false;
  const areReal = (files: string[]): boolean =>
    files.length > 0 && files.every((file) => isFrom(context, file, name, sources));
  if (!wrapper) return areReal(programsNamed(context, program));

  const [manager = ''] = prefix;
  if (!isRealWrapper(context, manager)) return false;
  if (wrapper === 'python') return program === name && hasModule(context, manager, name, sources);
  if (program !== name) return areReal(programsNamed(context, program));
  // It installs the distribution of that name for itself.
  if (wrapper === 'uvx') return sources.pypi?.includes(name.replaceAll('-', '_')) ?? false;
  if (wrapper === 'bundler') return areReal(programsNamed(context, name));
  return areReal(
    wrapper === 'python-manager'
      ? programsBehindPythonManager(context, path.basename(manager), name)
      : programsBehindNpm(context, name),
  );
}

/** Whether a word such as `npx` or `python3` leads to an installed program, not to somebody's script. */
export function isRealWrapper(context: Context, program: string): boolean {
  const name = path.basename(program);
  const files = programsNamed(context, program);
  const isInstalled = (file: string): boolean => {
    const real = realPathOf(launchedBy(file) ?? file);
    if (SYSTEM_PACKAGE.test(real.replaceAll(path.sep, '/'))) return true;
    if (isCompiled(real) && !isProjectFile(context, real)) return true;
    return moduleOfCommand(file, name, [name === 'uvx' ? 'uv' : name]) !== undefined;
  };
  return files.length > 0 && files.every(isInstalled);
}

function isFrom(context: Context, file: string, name: string, sources: Sources): boolean {
  const { npm, pypi, go, compiled } = sources;
  if (npm && npmVersionOf(file, name, npm)) return true;
  if (compiled && isInstalledBinary(context, file, name)) return true;
  if (go && `${goPackageOf(file)}/`.startsWith(`${go}/`)) return true;
  const module = pypi && moduleOfCommand(file, name, pypi);
  if (module === undefined) return false;
  return module === '' || !isShadowed(module, pythonPath(context));
}

/** `python -m` looks in the working directory before it looks among the installed packages. */
function hasModule(context: Context, python: string, name: string, { pypi }: Sources): boolean {
  if (!pypi || isShadowed(name, [context.cwd, ...pythonPath(context)])) return false;
  const prefixes = programsNamed(context, python).flatMap((file) =>
    [file, realPathOf(file)].map(prefixOf),
  );
  const perUser = path.join(homeFolder(context.env), '.local');
  return [...prefixes, perUser].some((prefix) => findDistribution(prefix, pypi));
}

function pythonPath({ cwd, env }: Context): string[] {
  const folders = env.PYTHONPATH ? env.PYTHONPATH.split(path.delimiter) : [];
  return folders.map((folder) => path.resolve(cwd, folder));
}

/** Bash takes functions from its environment and from the file that `BASH_ENV` names. */
function mayBeFunction({ env }: Context, shell: string, word: string): boolean {
  const readsStartupFile = path.basename(shell) === 'bash' && Boolean(env.BASH_ENV);
  return readsStartupFile || env[`BASH_FUNC_${word}%%`] !== undefined;
}
