import path from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import { withoutPassword } from '../git/clone.js';
import type { RunContext } from '../system/context.js';
import { HookdError } from '../system/errors.js';
import { spawn } from '../system/spawn.js';

const PROGRESS_MS = 10_000;
const OUTPUT_BYTES = 64 * 1024;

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
    maxBytes: OUTPUT_BYTES,
    onOutput(chunk) {
      latest = (/[^\r\n]*$/.exec(readable(chunk).slice(-100))?.[0] ?? '').trim() || latest;
    },
  }).finally(() => clearInterval(progress));
  if (exitCode === 0) return stdout.toString();

  const command = withoutPassword([name, ...argv.slice(1)].join(' '));
  const output = [stdout, stderr].map(readable).filter(Boolean).join('\n');
  throw new HookdError(`\`${command}\` exited with ${exitCode}${output ? `:\n${output}` : '.'}`);
}

function readable(output: Buffer): string {
  return withoutPassword(stripVTControlCharacters(output.toString())).trim();
}
