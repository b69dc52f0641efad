import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { stripVTControlCharacters } from 'node:util';
import { withoutPassword } from '../git/clone.js';
import type { RunContext } from '../system/context.js';
import { HookdError } from '../system/errors.js';
import { LIMITS } from '../system/limits.js';
import { spawn } from '../system/process/spawn.js';

const PROGRESS_MS = 10_000;
const SHOWN_LINES = 200;
const RETRY_PAUSES_MS = [500, 2000];
const PASSING_FAULT =
  /\b(E(CONNRESET|PIPE|AI_AGAIN|\w*TIME\w*OUT|408|429|5\d\d)|ERR_SOCKET_TIMEOUT|50[0234] [A-Z][a-z]+ \w+|connection reset|unexpected EOF|i\/o timeout)\b/;

/** Run a package manager or a build, saying now and then how it goes. Returns its stdout. */
export async function runInstaller(context: RunContext, argv: readonly string[]): Promise<string> {
  const name = path.basename(argv[0] ?? '');
  let latest = '';
  let waited = 0;
  const progress = setInterval(() => {
    waited += PROGRESS_MS;
    const message = `${name} is still at work (${waited / 1000} s)${latest && `: ${latest}`}`;
    context.notify({ level: 'info', message });
  }, PROGRESS_MS);
  const { exitCode, stdout, stderr } = await spawn(context, argv, {
    maxBytes: LIMITS.outputBytes,
    onOutput(chunk) {
      latest = (/[^\r\n]*$/.exec(readable(chunk).slice(-100))?.[0] ?? '').trim() || latest;
    },
  }).finally(() => clearInterval(progress));
  if (exitCode === 0) return stdout.toString();

  const command = withoutPassword([name, ...argv.slice(1)].join(' '));
  const output = [stdout, stderr].map(readable).filter(Boolean).map(lastLines).join('\n');
  throw new HookdError(`\`${command}\` exited with ${exitCode}${output ? `:\n${output}` : '.'}`);
}

/** Try again, ever more slowly, while `attempt` fails in a way that may pass. */
export async function withRetries<Result>(
  context: RunContext,
  attempt: () => Promise<Result>,
): Promise<Result> {
  for (const pause of RETRY_PAUSES_MS) {
    try {
      return await attempt();
    } catch (error) {
      const fault = error instanceof HookdError && PASSING_FAULT.exec(error.message);
      if (!fault) throw error;
      const message = `The download failed (${fault[0]}). Trying again in ${pause / 1000} s.`;
      context.notify({ level: 'warning', message });
      await sleep(pause, undefined, { signal: context.signal }).catch(() => {});
      context.signal.throwIfAborted();
    }
  }
  return attempt();
}

function readable(output: Buffer): string {
  return withoutPassword(stripVTControlCharacters(output.toString())).trim();
}

function lastLines(text: string): string {
  const lines = text.split('\n');
  const left = lines.length - SHOWN_LINES;
  return left > 0 ? [`(${left} earlier lines)`, ...lines.slice(left)].join('\n') : text;
}
