import type { Display } from '../../api-schema/runs.js';
import { toRun, type Emit } from '../engine/events.js';
import { isExpected } from '../system/errors.js';
import type { CallerTerminal } from '../system/process/caller-terminal.js';
import { formatError, formatNotice } from './messages.js';
import { toSarif } from './sarif.js';
import type { Sink } from './sink.js';
import { TextReporter } from './text.js';

export function createReporter(display: Display, sink: Sink, terminal?: CallerTerminal): Emit {
  if ((display.format ?? 'text') === 'text') {
    const reporter = new TextReporter(display, sink);
    if (terminal) terminal.display = reporter;
    return (event) => reporter.handle(event);
  }
  return (event) => {
    if (event.type === 'notice') sink.stderr(formatNotice(event.notice, {}));
    if (event.type !== 'run.finished') return;
    const { error } = event.outcome;
    if (error !== undefined && !isExpected(error)) sink.stderr(formatError(error, {}));
    sink.stdout(
      `${JSON.stringify((display.format === 'sarif' ? toSarif : toRun)(event.outcome), undefined, 2)}\n`,
    );
  };
}
