import path from 'node:path';
import type { RunContext } from '../system/context.js';
import { errorMessage, HookdError } from '../system/errors.js';
import { LIMITS } from '../system/limits.js';
import { textIfPresent } from '../system/reading.js';
import { parseToml } from '../toolchains/parsers.js';
import type { EnvironmentSpec } from './spec.js';

const SCRIPT_BLOCK = /^# \/\/\/ script\r?\n((?:#(?: .*)?\r?\n)*)# \/\/\/$/m;

/** The `requires-python` of the project at `source`. */
export function requiredPython(source: string): string | undefined {
  const text = smallText(path.join(source, 'pyproject.toml'));
  return /^requires-python\s*=\s*["'](.+?)["']/m.exec(text)?.[1];
}

/** Take a local script's dependencies from its inline metadata (PEP 723), if the hook gives none. */
export function withScriptMetadata(spec: EnvironmentSpec, context: RunContext): EnvironmentSpec {
  if (!spec.script || spec.source || spec.dependencies.length > 0) return spec;
  const block = SCRIPT_BLOCK.exec(smallText(path.resolve(context.cwd, spec.script)))?.[1];
  if (block === undefined) return spec;
  try {
    const metadata = parseToml(block.replace(/^# ?/gm, ''));
    const { dependencies = [], 'requires-python': version = spec.version } = metadata;
    if (
      !Array.isArray(dependencies) ||
      [version, ...dependencies].some((v) => typeof v !== 'string')
    ) {
      throw new Error('`dependencies` must be a list of strings, and `requires-python` a string');
    }
    return { ...spec, dependencies, version: version as string };
  } catch (error) {
    throw new HookdError(`${spec.script}: ${errorMessage(error).trim()}`, {
      remedy: 'Correct its `# /// script` block.',
      cause: error,
    });
  }
}

function smallText(file: string): string {
  return textIfPresent(file, LIMITS.configBytes);
}
