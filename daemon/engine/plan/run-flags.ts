// The flags of `hookd run` that override the config for one run.

import type { RunOptions } from '../../../api-schema/runs.js';
import type { Plan, Step } from '../../config/model.js';

const UNSTAGED = { 'stage-given': 'allow', stage: 'fail', allow: 'allow', fail: 'fail' } as const;

export async function withRunFlags({ steps, policy }: Plan, options: RunOptions): Promise<Plan> {
  const { force, exclude = [], stageFixes, failOnChanges = policy.failOnChanges } = options;
  const whole = {
    ...policy,
    failOnChanges,
    ...(options.failOnChanges === false && { mustNotChange: undefined }),
  };
  if (!force && exclude.length === 0 && stageFixes !== false) return { steps, policy: whole };

  const { compileGlob } = await import('../../files/glob.js');
  const patterns = exclude.map((glob) => compileGlob(glob, policy.globDialect ?? 'gobwas'));
  const changed = steps.map((step): Step => {
    const rule = { exclude: patterns, prefix: step.dir && `${step.dir}/` };
    return {
      ...step,
      alwaysRun: step.alwaysRun || Boolean(force),
      onChange: stageFixes === false ? UNSTAGED[step.onChange] : step.onChange,
      filter: {
        ...step.filter,
        rules: [...step.filter.rules, ...(patterns.length > 0 ? [rule] : [])],
      },
    };
  });
  return { steps: changed, policy: whole };
}
