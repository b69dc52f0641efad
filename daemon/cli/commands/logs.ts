import fs from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Command } from 'commander';
import { paint } from '../../report/style.js';
import { daemonAddress } from '../../server/address.js';
import { statOrNothing } from '../../system/inputs.js';
import { positiveInteger } from '../flags.js';
import type { Session } from '../session.js';

const POLL_MS = 200;

interface Flags {
  lines: number;
  follow?: boolean;
  json?: boolean;
}

export function define(command: Command, session: Session): void {
  command
    .option('-n, --lines <count>', 'show this many of the last lines', positiveInteger, 50)
    .option('-f, --follow', 'keep showing new lines')
    .option('--json', 'print the lines as they are stored')
    .action((flags: Flags) => logs(session, flags));
}

async function logs(session: Session, flags: Flags): Promise<void> {
  const { log } = daemonAddress(session.env);
  const show = (lines: string[]): void =>
    lines.forEach((line) => session.print(flags.json ? line : format(line, session.color)));
  let lines = linesOf(log);
  const latest = [...linesOf(`${log}.1`), ...lines].slice(-flags.lines);
  if (latest.length === 0) {
    session.notify({ level: 'info', message: `The daemon has logged nothing to ${log} yet.` });
  }
  show(latest);
  while (flags.follow && !session.context.signal.aborted && process.stdout.writable) {
    await sleep(POLL_MS);
    const [first, seen] = [lines[0], lines.length];
    lines = linesOf(log);
    show(lines.slice(lines[0] === first ? seen : 0));
  }
}

function linesOf(file: string): string[] {
  return statOrNothing(file) ? fs.readFileSync(file, 'utf8').split('\n').slice(0, -1) : [];
}

function format(line: string, color: boolean): string {
  try {
    const { time, level, msg, err, ...fields } = JSON.parse(line) as Record<string, string>;
    const details = Object.entries(fields)
      .filter(([name]) => name !== 'pid')
      .map(([name, value]) => `${name}=${value}`);
    const message =
      level === 'info'
        ? msg
        : paint(color, level === 'warn' ? 'yellow' : 'red', `${level}: ${msg}`);
    // Only a bug's stack is of any use.
    const cause =
      err === undefined ? '' : `\n  ${level === 'error' ? err : err.split('\n    at ')[0]}`;
    return (
      [paint(color, 'dim', time?.replace(/\.\d+/, '') ?? ''), message, ...details].join(' ') + cause
    );
  } catch {
    return line;
  }
}
