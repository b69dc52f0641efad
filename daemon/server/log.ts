import fs from 'node:fs';
import path from 'node:path';
import { pino, type Logger } from 'pino';

const ROTATE_BYTES = 2 * 1024 * 1024;

/**
 * One JSON object a line, in `file` and, before that filled, `file.1`. Each line is written
 * before the call returns, so the last ones survive a kill. Callers' environments never go here.
 */
export function createLog(file: string): Logger {
  fs.mkdirSync(path.dirname(file), { recursive: true, mode: 0o700 });
  const write = (line: string): void => {
    try {
      const size = fs.statSync(file, { throwIfNoEntry: false })?.size ?? 0;
      if (size > ROTATE_BYTES) fs.renameSync(file, `${file}.1`);
      fs.appendFileSync(file, line, { mode: 0o600 });
    } catch {
      // A full disk is no reason to fail a run.
    }
  };
  return pino(
    {
      base: { pid: process.pid },
      timestamp: pino.stdTimeFunctions.isoTime,
      formatters: { level: (level) => ({ level }) },
      // An error's other fields can hold a command's environment.
      serializers: {
        err: (error: unknown) => (error instanceof Error ? error.stack : String(error)),
      },
    },
    { write },
  );
}
