import { setTimeout as sleep } from 'node:timers/promises';

/** Await before tidying up after a hook: git has the processor until its command has ended. */
export function letGitFinish(): Promise<void> {
  return sleep(25);
}
