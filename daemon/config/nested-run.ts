import type { RepoContext } from '../git/repository.js';
import { Inputs } from '../system/inputs.js';
import { findConfig } from './find.js';
import type { Reading } from './format.js';
import { planNestedRun } from './lint-staged/call.js';
import type { Plan, Trigger } from './model.js';
import { withSkips } from './skip.js';

/**
 * The plan for a command that a hook's script asks for through shim/call.sh. The trigger's
 * arguments are the command, and the context's folder is the script's.
 */
export async function planCommand(context: RepoContext, trigger: Trigger): Promise<Plan> {
  const own = await planNestedRun(context, trigger.args, trigger.codeLoading);
  const found = await findConfig(context);
  if (found.overlays.length === 0) return withSkips(own, context.env);

  const { withOverlays } = await import('./overlay/apply.js');
  const base: Reading = { events: [], plan: async () => own };
  const request = { context, nested: [], inputs: new Inputs(), offline: false, warn: () => {} };
  const reading = (await withOverlays(base, found, request)) ?? base;
  const { steps, policy } = await reading.plan(context, trigger);
  // The hooks that overlays add belong to the run that started the script.
  const keys = new Set(own.steps.map(({ key }) => key));
  return withSkips({ steps: steps.filter(({ key }) => keys.has(key)), policy }, context.env);
}
