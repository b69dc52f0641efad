// For the formats in which a hook is one script, which hookd only starts.

import type { RepoContext } from '../../git/repository.js';
import { serveLintStaged } from '../lint-staged/serve.js';
import { HANDS_OFF, makeStep, type Plan, type Step, type Trigger } from '../model.js';

export interface HookScript extends Partial<Pick<Step, 'dir' | 'env' | 'skip'>> {
  event: string;
  name: string;
  entry: readonly string[];
  /** For display: the script's text, and where it is from. */
  run?: { value: string; from: string };
}

export function isWanted(event: string, trigger: Trigger): boolean {
  return trigger.event === event || trigger.event === '*';
}

export function planScripts(
  context: RepoContext,
  trigger: Trigger,
  scripts: readonly HookScript[],
): Promise<Plan> {
  const steps = scripts.map(({ event, entry, run, env, ...fields }) =>
    makeStep({
      key: event,
      id: event,
      events: [event],
      alwaysRun: true,
      action: {
        kind: 'program',
        entry,
        args: [],
        passFiles: false,
        serial: true,
        stdin: trigger.stdin,
      },
      // By this, shim/dispatch.sh knows a script that calls the very shim that started it.
      env: { ...env, HOOKD_SCRIPT: `${event} ${context.repo.root}` },
      onChange: 'allow',
      showOutput: true,
      settings: run ? { run } : {},
      ...fields,
    }),
  );
  return serveLintStaged({ steps, policy: HANDS_OFF }, context, trigger);
}
