import type { Request } from '../../protocol.js';
import { NeedsFullCheck } from './checked-files.js';
import { Unsupported } from './compiler.js';
import type { Script } from './script.js';
import { NO_WRITES, Writes } from './writes.js';

export interface Result extends ReturnType<Writes['report']> {
  exitCode: number;
  output: string;
}

/** Serve one request. If this throws, what it wrote has been taken back. */
export function run(script: Script, request: Request, onWrite: () => void): Result {
  try {
    return runPass(script, request, new Writes(onWrite), true);
  } catch (error) {
    if (!(error instanceof NeedsFullCheck)) throw error;
    return runPass(script, request, new Writes(onWrite), false);
  }
}

function runPass(script: Script, request: Request, writes: Writes, skipsFiles: boolean): Result {
  const { args, terminal = false, loadOnly: isWarmUp = false } = request;
  const output: string[] = [];
  const outputMethods = {
    write: (text: string) => void output.push(text),
    writeOutputIsTTY: () => terminal,
    // The size of the pseudo-terminal that a cold run gets.
    getWidthOfTerminal: () => 0,
  };
  let exitCode: number | undefined;
  const runScript = (): void =>
    script.run((compiler) => {
      const writing = isWarmUp ? NO_WRITES : writes.methodsFor(compiler.system);
      const system = { ...outputMethods, ...writing };
      exitCode = compiler.run({ args, system, skipsFiles, isWarmUp });
    });
  try {
    writes.during(() => withoutPrinting(runScript));
    if (exitCode === undefined) throw new Unsupported('its script did not start a known compiler');
    return { exitCode, output: output.join(''), ...writes.report() };
  } catch (error) {
    writes.undo();
    throw error;
  }
}

// The compiler prints through `ts.sys`. Anything else is a warning that might not be repeated.
function withoutPrinting(work: () => void): void {
  const streams = [process.stdout, process.stderr];
  let printed: string | undefined;
  for (const stream of streams) {
    stream.write = (text: unknown): boolean => Boolean((printed ??= String(text)));
  }
  try {
    work();
  } finally {
    for (const stream of streams) Reflect.deleteProperty(stream, 'write');
  }
  if (printed !== undefined) throw new Unsupported(`it warns: ${printed.trim().split('\n')[0]}`);
}
