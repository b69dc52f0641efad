import { fold } from '../report/fold.js';
import type { Session } from './session.js';

/** Prints text that is meant for people, fitted to the terminal if there is one. */
export function show(session: Session, text: string): void {
  session.print(fold(text, process.stdout.columns));
}
