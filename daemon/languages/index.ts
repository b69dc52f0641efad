import { cloneAt, existingClone } from '../store/clones.js';
import type { Environment, RunContext } from '../system/context.js';
import { activate } from './activate.js';
import { ensureEnvironment, hasHealthyEnvironment } from './environments.js';
import type { HookEnvironment } from './hook-environment.js';
import type { Passed } from './language.js';
import { throughShebang, type Command } from './shebang.js';
import type { EnvironmentSpec } from './spec.js';
import { languageNamed } from './table.js';

export {
  environmentKey,
  environmentPath,
  environmentProblem,
  generalPath,
  listEnvironments,
} from './environments.js';
export type { Command };
export { LANGUAGE_NAMES, languageFacts } from './table.js';

export interface Prepared {
  /** The managed environment, if the language has one. */
  folder?: string;
  activate(env: Environment): Environment;
  /** The command to which file names are appended. `context` is the activated one that it runs in. */
  command(
    context: RunContext,
    entry: readonly string[],
    args: readonly string[],
    passed?: Passed,
  ): Promise<Command>;
}

/** Install what `spec` needs, unless it is there: then this takes a few stats and no process. */
export async function prepareEnvironment(
  context: RunContext,
  spec: EnvironmentSpec,
): Promise<Prepared> {
  const language = languageNamed(spec.language);
  const place: HookEnvironment = language.install
    ? (await ensureEnvironment(context, spec)).data
    : { folder: '', source: spec.source && (await cloneAt(context, spec.source)), notes: {} };
  return {
    folder: place.folder || undefined,
    activate: (env) => activate(language, place, env),
    async command(context, entry, args, passed) {
      const argv = await language.command?.({ ...place, ...passed, context, entry, args });
      return throughShebang(context, argv ?? [...entry, ...args]);
    },
  };
}

/** Whether `prepareEnvironment` would have nothing to do. */
export function isPrepared(context: RunContext, spec: EnvironmentSpec): boolean {
  if (languageNamed(spec.language).install) return hasHealthyEnvironment(context, spec);
  return !spec.source || existingClone(context, spec.source) !== undefined;
}
