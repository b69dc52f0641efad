import { parseDuration } from '../../system/duration.js';
import { makeStep, type Step } from '../model.js';
import { actionFieldsOf } from './action.js';
import { isOn } from './document.js';
import { expandVariables } from './environment.js';
import type { HookRun } from './hook-run.js';
import type { Task } from './tasks.js';

/** A job's step. It waits for the `preamble`, and does not run if that fails. */
export function stepOf(task: Task, run: HookRun, preamble: readonly Step[]): Step {
  const { job, id, groups } = task;
  const { config } = run;
  const first = preamble.map(({ key }) => key);
  const showOutput = run.shows('execution', 'execution_out', 'jobs', 'jobs_out');
  return makeStep({
    key: task.key,
    id,
    name: [...groups, id.trim().replace(/\s*\n[^]*/, ' ...')].join(' ❯ '),
    aliases: groups,
    groups: task.tags,
    events: [run.event],
    dir: task.dir,
    filter: task.filter,
    env: {
      // lefthook adds none for a job with a `root`, and the job's git in another repository would obey it.
      ...(task.dir !== '' && run.env.GIT_WORK_TREE === undefined && { GIT_WORK_TREE: undefined }),
      ...run.patch,
      ...expandVariables(task.env, run.env),
      ...((config.colors === false || config.colors === 'off') && { NO_COLOR: 'true' }),
      // Otherwise a job that calls lefthook would put lefthook's shims back.
      ...(job.run?.includes('lefthook ') && { LEFTHOOK_NO_AUTO_INSTALL: 'true' }),
    },
    interactive: isOn(job.interactive) && !isOn(config.no_tty),
    timeoutMs: parseDuration(job.timeout ?? '0') || undefined,
    after: task.after,
    needs: [...first, ...task.needs],
    onChange: isOn(job.stage_fixed) ? 'stage-given' : 'allow',
    failureMessage: job.fail_text,
    showOutput,
    follow: showOutput && isOn(run.hook.follow),
    settings: { ...run.settings, ...task.settings },
    ...actionFieldsOf(task, run),
  });
}
