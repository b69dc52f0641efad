import type { Notice } from '../system/context.js';
import { explainError, isExpected } from '../system/errors.js';
import { VERSION } from '../system/installation.js';
import { paint } from './style.js';

export function formatNotice({ level, message }: Notice, color: boolean | undefined): string {
  const label =
    level === 'warning' ? paint(color, 'yellow', 'hookd: warning:') : paint(color, 'dim', 'hookd:');
  return `${label} ${message}\n`;
}

/** The one place that tells expected errors from bugs. Only a bug shows its stack. */
export function formatError(error: unknown, color: boolean | undefined): string {
  if (isExpected(error)) return `${paint(color, 'red', 'hookd: error:')} ${explainError(error)}\n`;
  const trace = error instanceof Error ? error.stack : String(error);
  const advice = 'Please report it. To commit without hooks meanwhile, set HOOKD=0.';
  return `${paint(color, 'red', `hookd: this is a bug in hookd ${VERSION}:`)} ${trace}\n${advice}\n`;
}
