import path from 'node:path';
import type { Run, RunSummary, StepResult } from '../../api-schema/runs.js';
import { fold } from './fold.js';
import { paint, type Style } from './style.js';
import { table } from './table.js';
import { count, formatAge, formatDuration, someOf } from './units.js';

const STYLES: Record<RunSummary['status'] | StepResult['status'], Style> = {
  passed: 'green',
  failed: 'red',
  warned: 'yellow',
  cancelled: 'yellow',
  running: 'bold',
  skipped: 'dim',
};

export function formatRuns(runs: readonly RunSummary[], color: boolean, indent = ''): string[] {
  const several = new Set(runs.map((run) => run.repo)).size > 1;
  const rows = runs.map((run) => [
    paint(color, STYLES[run.status], run.status),
    run.event,
    formatDuration(run.durationMs),
    formatAge(run.startedAt),
    paint(color, 'dim', run.id),
    ...(several ? [path.basename(run.repo)] : []),
  ]);
  return table(rows, indent);
}

/** How each step ran, how long it took, and why a tool was cold. */
export function formatSteps(steps: readonly StepResult[], color: boolean): string[] {
  const rows = steps.map((step) => [
    paint(color, STYLES[step.status], step.status),
    step.project ? `${step.project}:${step.id}` : step.id,
    ...(step.status === 'skipped'
      ? []
      : [step.runner ?? '', formatDuration(step.durationMs), count(step.files, 'file')]),
    ...(step.coldReason ? [`cold: ${step.coldReason}`] : []),
  ]);
  return table(rows, '  ');
}

export function formatRun(run: Run, color: boolean, columns?: number): string[] {
  const summary = [
    ...formatRuns([run], color),
    `  in ${run.repo}`,
    ...formatSteps(run.steps, color),
  ];
  const troubled = run.steps.filter((step) => step.status === 'failed' || step.status === 'warned');
  return [
    ...summary.map((line) => fold(line, columns)),
    ...[...run.notices, ...(run.error ? [run.error] : [])].flatMap((message) => ['', message]),
    ...troubled.flatMap((step) => [
      '',
      paint(
        color,
        'bold',
        `${step.id}: exit code ${step.exitCode}${step.modified.length > 0 ? `, changed ${someOf(step.modified)}` : ''}`,
      ),
      ...(step.output.trim() ? [step.output.trim()] : []),
    ]),
  ];
}
