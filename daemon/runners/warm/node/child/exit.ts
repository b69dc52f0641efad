import { callerFile } from './callers.js';
import type { DependencyTracker } from './dependency-tracker.js';

/**
 * commitlint refuses a message by `process.exit`, from a timer. When nothing else is waiting to run,
 * leaving that timer's callback ends the run just the same, and the process is there for the retry.
 */
export function surviveExit(tracker: DependencyTracker): void {
  const { exitsIn } = tracker.tool;
  if (!exitsIn) return;
  process.exit = new Proxy(process.exit, {
    apply(exit, self, [code]: [number | undefined]) {
      if (!exitsIn.test(callerFile() ?? '') || !isLastWork()) return exit.call(self, code);
      process.exitCode = code ?? process.exitCode;
      process.setUncaughtExceptionCaptureCallback(() =>
        process.setUncaughtExceptionCaptureCallback(null),
      );
      throw new Error('The run is over');
    },
  });
}

function isLastWork(): boolean {
  // The pipes are this process's own output.
  const waiting = process.getActiveResourcesInfo().filter((kind) => kind !== 'PipeWrap');
  return waiting.join() === 'Timeout' && !process.hasUncaughtExceptionCaptureCallback();
}
