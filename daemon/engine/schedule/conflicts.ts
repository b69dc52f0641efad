import { isToolConfig } from '../../runners/tools/index.js';
import type { Job } from '../plan/job.js';

/** For steps the config puts in order, `a` first: could running them together change a result? */
export function mayInterfere(a: Job, b: Job): boolean {
  if (isSolitary(a) || isSolitary(b) || b.step.waits) return true;
  return a.effect === 'unknown' || b.effect === 'unknown' || disturbs(a, b) || disturbs(b, a);
}

/** For steps the config lets run together: would they certainly fight, over a file or the terminal? */
export function mustTakeTurns(a: Job, b: Job): boolean {
  if (a.terminal || b.terminal || isSolitary(a) || isSolitary(b)) return true;
  if (couldExcuse(a, b) || couldExcuse(b, a)) return true;
  const fixes = (job: Job): boolean =>
    job.effect === 'writes' || (job.effect === 'unknown' && job.step.onChange.startsWith('stage'));
  const uses = (job: Job): boolean => job.effect === 'reads' || fixes(job);
  return (fixes(a) || fixes(b)) && uses(a) && uses(b) && shareFiles(a, b);
}

function isSolitary({ step }: Job): boolean {
  return Boolean(step.nested ?? step.alone);
}

/** Of steps that overlap any may be taken for the author of a change, and one that only warns would let it pass. */
function couldExcuse(lenient: Job, { step, effect }: Job): boolean {
  const isStrict = !step.warnOnly && (step.onChange === 'fail' || step.onChange === 'stage');
  return lenient.step.warnOnly && lenient.effect === 'unknown' && isStrict && effect !== 'reads';
}

function disturbs(writer: Job, other: Job): boolean {
  if (writer.effect !== 'writes') return false;
  if (other.alsoReads === 'anything' || shareFiles(writer, other)) return true;
  return other.alsoReads === 'tool configs' && writer.files.some(isToolConfig);
}

function shareFiles(a: Job, b: Job): boolean {
  for (const path of a.paths) if (b.paths.has(path)) return true;
  return false;
}
