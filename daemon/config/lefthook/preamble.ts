import path from 'node:path';
import type { RepoContext } from '../../git/repository.js';
import { findExecutable } from '../../system/executables.js';
import { statOrNothing } from '../../system/inputs.js';
import { textIfPresent } from '../../system/reading.js';
import { makeStep, type Step } from '../model.js';
import { quoteWord } from '../../runners/shell-words.js';
import { shell, verdict } from './action.js';
import { isOn } from './document.js';
import type { HookRun } from './hook-run.js';
import { lineOf } from './line.js';
import { settingsOf } from './places.js';

export const PREAMBLE_IDS = ['git-lfs', 'setup'];

const LFS_EVENTS = ['post-checkout', 'post-commit', 'post-merge', 'pre-push'];
const LFS_MARKERS = ['.lfs-required', '.lfsconfig'];

/** Git LFS's own hook, whose place the shim has taken. It can fail a run only if it is required. */
export function lfsStep(context: RepoContext, run: HookRun): Step[] {
  const { event, args, stdin } = run.trigger;
  const applies = LFS_EVENTS.includes(event) && (event === 'post-commit' || args.length > 0);
  if (!applies || isOn(run.config.skip_lfs) || lfsIsChained(context, event)) return [];
  const marker = LFS_MARKERS.find((name) => statOrNothing(path.join(context.repo.root, name)));
  const isInstalled = findExecutable({ cwd: context.cwd, env: run.env }, 'git-lfs');
  if (!isInstalled && !marker) return [];
  const action = isInstalled
    ? { ...shell(''), entry: ['git', 'lfs', event], args, stdin }
    : verdict(1, `${marker} calls for Git LFS, but git-lfs is not on PATH. Install it.`);
  return [preambleStep('git-lfs', run, { action, warnOnly: !marker })];
}

/** The `setup` commands, which stop at the first that fails. The jobs run all the same. */
export function setupStep(run: HookRun, earlier: readonly Step[]): Step[] {
  const { hook, config, trigger } = run;
  if (!hook.setup?.length) return [];
  const values = { templates: config.templates, args: trigger.args };
  const lines = hook.setup.map((item) => `sh -c ${quoteWord(lineOf(item.run, values).fill({}))}`);
  const step = preambleStep('setup', run, {
    action: shell(lines.join(' && ')),
    warnOnly: true,
    showOutput: run.shows('setup'),
    after: earlier.map(({ key }) => key),
    needs: earlier.map(({ key }) => key),
    settings: settingsOf(hook, (key) => key === 'setup'),
  });
  return [step];
}

export function preambleStep(
  id: string,
  run: Pick<HookRun, 'event' | 'patch'>,
  fields: Pick<Step, 'action'> & Partial<Step>,
): Step {
  const { event, patch: env } = run;
  const key = `${event}#${id}`;
  return makeStep({ key, id, events: [event], env, alwaysRun: true, onChange: 'allow', ...fields });
}

/** The shim runs the hook that was there before it, which `git lfs install` may have written. */
function lfsIsChained({ repo }: RepoContext, event: string): boolean {
  const legacy = path.join(repo.commonDir, 'hooks', `${event}.legacy`);
  return /\bgit[ -]lfs\b/.test(textIfPresent(legacy));
}
