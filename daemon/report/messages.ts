import type { Display } from '../../api-schema/runs.js';
import type { Notice } from '../system/context.js';
import { explainError, isExpected } from '../system/errors.js';
import { VERSION } from '../system/installation.js';
import { fold } from './fold.js';
import { paint } from './style.js';

type Screen = Pick<Display, 'color' | 'columns'>;

export function formatNotice({ level, message }: Notice, { color, columns }: Screen): string {
  const label =
    level === 'warning' ? paint(color, 'yellow', 'hookd: warning:') : paint(color, 'dim', 'hookd:');
  return fold(`${label} ${message}\n`, columns);
}

/** The one place that tells expected errors from bugs. Only a bug shows its stack. */
export function formatError(error: unknown, { color, columns }: Screen): string {
  if (isExpected(error)) {
    return fold(`${paint(color, 'red', 'hookd: error:')} ${explainError(error)}\n`, columns);
  }
  const trace = error instanceof Error ? error.stack : String(error);
  const advice = 'Please report it. To commit without hooks meanwhile, set HOOKD=0.';
  return `${paint(color, 'red', `hookd: this is a bug in hookd ${VERSION}:`)} ${trace}\n${advice}\n`;
}
