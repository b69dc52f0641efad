import type { Display } from '../../api-schema/runs.js';
import type { Step } from '../config/model.js';
import { ON_REQUEST } from '../config/skip.js';
import { DRY_RUN, NO_FILES, type StepOutcome } from '../engine/events.js';
import { paint, type Style } from './style.js';
import { someOf } from './units.js';
import { widthOf } from './width.js';

const USUAL_WIDTH = 79;
const LONGEST_ENDING = `...(${NO_FILES})Skipped`.length;

const LABELS: Record<StepOutcome['status'], [string, Style]> = {
  passed: ['Passed', 'onGreen'],
  failed: ['Failed', 'onRed'],
  warned: ['Warning', 'onYellow'],
  skipped: ['Skipped', 'onYellow'],
};

/** Wide enough for every name, but never wider than the terminal. */
export function lineWidth(steps: readonly Step[], display: Display): number {
  const needed = Math.max(USUAL_WIDTH, ...steps.map((step) => widthOf(step.name) + LONGEST_ENDING));
  return display.columns ? Math.min(needed, display.columns - 1) : needed;
}

/** The verdict's line and, on failure or when asked, the details and the hook's own output. */
export function formatStep(outcome: StepOutcome, width: number, display: Display): Buffer {
  const { step, status, exitCode, modified } = outcome;
  const verbose = display.verbose || step.verbose;
  const line = verdictLine(outcome, width, display);
  const output = trim(outcome.output);
  const body = output.length > 0 ? [Buffer.from('\n'), output, Buffer.from('\n\n')] : [];
  if (!verbose && modified.length === 0 && status !== 'failed' && status !== 'warned') {
    return Buffer.concat([Buffer.from(line), ...(step.showOutput ? body : [])]);
  }

  // A later failure in its unit would keep the fix from being staged.
  const isStaged = outcome.staged && step.stagingUnit === undefined;
  const details = [
    `hook id: ${step.id}`,
    verbose && status !== 'skipped' && `duration: ${Math.round(outcome.durationMs / 10) / 100}s`,
    exitCode !== 0 && `exit code: ${exitCode}`,
    modified.length > 0 &&
      (outcome.unapplied
        ? `it would change ${someOf(modified)}`
        : `files were modified by this hook${isStaged ? ', and staged' : ''}`),
  ].flatMap((detail) => (detail ? `${paint(display.color, 'dim', `- ${detail}`)}\n` : []));
  return Buffer.concat([Buffer.from(line + details.join('')), ...body]);
}

function verdictLine(
  { step, status, reason }: StepOutcome,
  width: number,
  { color }: Display,
): string {
  const [label, style] = reason === DRY_RUN ? (['Dry Run', 'onCyan'] as const) : LABELS[status];
  const room = width - widthOf(step.name) - label.length;
  const fits = reason && ![DRY_RUN, ON_REQUEST].includes(reason) && widthOf(reason) + 3 <= room;
  const note = fits ? `(${reason})` : '';
  const dots = '.'.repeat(Math.max(1, room - widthOf(note)));
  return `${step.name}${dots}${note}${paint(color, reason === NO_FILES ? 'onCyan' : style, label)}\n`;
}

function trim(bytes: Buffer): Buffer {
  const isText = (byte: number): boolean => byte !== 32 && (byte < 9 || byte > 13);
  return bytes.subarray(Math.max(0, bytes.findIndex(isText)), bytes.findLastIndex(isText) + 1);
}
