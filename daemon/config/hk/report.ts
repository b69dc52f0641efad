import fs from 'node:fs';
import path from 'node:path';
import { errorMessage } from '../../system/errors.js';
import { LIMITS } from '../../system/limits.js';
import { spawn } from '../../system/process/spawn.js';
import type { Policy, Timings } from '../model.js';
import { forThisSystem } from './command.js';
import { keyOf } from './order.js';
import { fullName } from './project.js';
import type { Settings } from './settings.js';
import type { CompiledHook } from './task.js';

/** Write HK_TIMING_JSON and run the hook's `report`. As in hk, neither can fail the run. */
export function conclusionOf(hook: CompiledHook, { env, exported }: Settings): Policy['conclude'] {
  const command = forThisSystem(hook.options.report).trim();
  const file = env.HK_TIMING_JSON;
  if (!command && !file) return undefined;
  return async (context, timings) => {
    const json = JSON.stringify(reportOf(hook, timings), undefined, 2);
    const warn = (message: string): void => context.notify({ level: 'warning', message });
    try {
      if (file) write(path.resolve(context.repo.root, file), json);
    } catch (error) {
      warn(`HK_TIMING_JSON could not be written: ${errorMessage(error)}`);
    }
    if (!command) return;
    const { exitCode, stdout } = await spawn(
      { ...context, env: { ...context.env, ...exported, HK_REPORT_JSON: json } },
      ['sh', '-ec', command],
      { stdio: 'merged', maxBytes: LIMITS.outputBytes },
    );
    const said = stdout.toString().trim();
    if (exitCode !== 0) {
      warn(hook.place.at('report').say(`it exited with ${exitCode}.\n${said}`.trim()));
    } else if (said) context.notify({ level: 'info', message: said });
  };
}

function reportOf({ name, tasks }: CompiledHook, { totalMs, stepMs }: Timings): object {
  const steps = tasks.flatMap((task) => {
    const { profiles, interactive = false } = task.keys;
    const ms = stepMs.get(keyOf(name, task));
    return ms === undefined
      ? []
      : [[fullName(task), { wall_time_ms: Math.round(ms), profiles, interactive }]];
  });
  return { total: { wall_time_ms: Math.round(totalMs) }, steps: Object.fromEntries(steps) };
}

function write(file: string, text: string): void {
  fs.mkdirSync(path.dirname(file), { recursive: true });
  fs.writeFileSync(file, text);
}
