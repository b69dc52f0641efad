// Runs many generated cases, and shrinks those that fail.
import fc from 'fast-check';
import pLimit from 'p-limit';
import { compare } from './compare.js';
import { hookd } from './hookd.js';
import { FORMATS, original } from './play/originals.js';
import { parametersOf, scenarios } from './scenario.js';

/** The original tools by format, and `hookd`. */
export async function startManagers(sandbox, checkout) {
  const managers = {};
  for (const format of FORMATS) managers[format] = await original(sandbox, format);
  return { ...managers, hookd: hookd(sandbox, checkout) };
}

/** Plays the cases whose seeds count up from `seed`. Returns the totals, with `{seed, fault}`s. */
export async function runCases(managers, { format, seed, cases, jobs = 1, onFault }) {
  const totals = { clean: 0, played: 0, compared: 0, allowed: {}, faults: [] };
  const seeds = Array.from({ length: cases }, (_, i) => seed + i);
  const runCase = async (seed) => {
    const [scenario] = fc.sample(scenarios(format), parametersOf(seed));
    const { fault, allowed, played, compared } = await compare(scenario, managers);
    totals.played += played;
    totals.compared += compared;
    for (const id of allowed) totals.allowed[id] = (totals.allowed[id] ?? 0) + 1;
    if (fault) {
      totals.faults.push({ seed, fault });
      onFault?.({ seed, fault });
    } else {
      totals.clean++;
    }
  };
  const limit = pLimit(jobs);
  await Promise.all(seeds.map((seed) => limit(runCase, seed)));
  return totals;
}

/** `{scenario, fault}` for the smallest failing scenario that fast-check finds from this seed in so many tries. */
export async function shrink(managers, { format, seed, tries = 150 }) {
  let smallest;
  let left = tries;
  const property = fc.asyncProperty(scenarios(format), async (whole) => {
    if (left-- <= 0) return true;
    // Actions after the one that failed only cost time.
    const scenario = {
      ...whole,
      actions: whole.actions.slice(0, smallest?.scenario.actions.length),
    };
    const { fault, position } = await compare(scenario, managers);
    if (fault) {
      smallest = {
        scenario: { ...scenario, actions: scenario.actions.slice(0, position + 1) },
        fault,
      };
    }
    return !fault;
  });
  await fc.check(property, parametersOf(seed));
  return smallest;
}
