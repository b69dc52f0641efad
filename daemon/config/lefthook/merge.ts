import type { Job, LefthookConfig } from '../../../api-schema/config/lefthook.js';
import { hooksOf } from './document.js';
import { derived, isMap } from './places.js';

/**
 * Maps merge key by key, `jobs` by name, `setup` lists are joined, and anything else is replaced.
 * This is how the files other than the main one are put together.
 */
export function merge<Merged extends object>(base: Merged, over: Merged): Merged {
  const entries = new Map<string, unknown>(Object.entries(base));
  for (const [key, value] of Object.entries(over)) {
    entries.set(key, mergeValue(key, entries.get(key), value));
  }
  return derived(Object.fromEntries(entries) as Merged, base, over);
}

/** The last merge, in which a command's `{cmd}` is filled in and the main `setup` goes last. */
export function mergeOntoMain(main: LefthookConfig, rest: LefthookConfig): LefthookConfig {
  const result = merge(main, rest);
  const originals = new Map(hooksOf(main));
  for (const [name, hook] of hooksOf(result)) {
    const original = originals.get(name);
    if (!original || original === hook) continue;
    const own = original.setup ?? [];
    hook.setup &&= [...hook.setup.slice(own.length), ...own];
    for (const [id, { run }] of Object.entries(original.commands ?? {})) {
      const command = hook.commands?.[id];
      if (command && command.run !== run) command.run = wrapped(command.run, run);
    }
  }
  return result;
}

function mergeValue(key: string, base: unknown, over: unknown): unknown {
  if (isMap(base) && isMap(over)) return merge(base, over);
  if (!Array.isArray(base) || !Array.isArray(over)) return over;
  if (key === 'jobs') return mergeJobs(base as Job[], over as Job[]);
  return key === 'setup' ? [...(base as unknown[]), ...(over as unknown[])] : over;
}

function mergeJobs(base: readonly Job[], over: readonly Job[]): Job[] {
  const jobs = [...base];
  for (const job of over) {
    const index = base.findLastIndex(({ name }) => name !== undefined && name === job.name);
    const earlier = jobs[index];
    if (!earlier) {
      jobs.push(job);
      continue;
    }
    const merged = merge(earlier, job);
    if (job.run !== undefined) merged.run = wrapped(job.run, earlier.run);
    jobs[index] = merged;
  }
  return jobs;
}

function wrapped(run: string | undefined, earlier: string | undefined): string | undefined {
  return earlier === undefined ? run : run?.replaceAll('{cmd}', () => earlier);
}
