// Commits from a terminal and from a GUI share a process. Packages decide on colour once, as they
// load, so a process that was loaded for a terminal serves both, and drops the colours for a GUI.

import tty from 'node:tty';
import type { Request } from '../../protocol.js';
import { callerFile } from './callers.js';

/** The variables from which packages learn how many colours a terminal has. */
export const TERMINAL_VARIABLES =
  /^(?:TERM|COLORTERM|TERM_PROGRAM(?:_VERSION)?|VTE_VERSION|WT_SESSION|TERMINAL_EMULATOR|TMUX)$/;

// eslint-disable-next-line no-control-regex
const COLOUR = /\u001B\[[\d;]*m|\u001B\]8;;.*?(?:\u0007|\u001B\\)/g;

/** Makes the output streams look like a terminal in the runs that have one. */
export class Terminal {
  #isOn = false;
  #hasBeenOn = false;
  readonly #toldYes = new Set<string | undefined>();
  /** Some file has asked only in runs without a terminal, and may have kept the answer. */
  #mayRememberNo = false;

  constructor() {
    for (const stream of [process.stdout, process.stderr]) this.#disguise(stream);
    tty.isatty = (fd) => (fd === 1 || fd === 2) && this.#answer();
  }

  /** Whether this run's output will be what a cold run prints. */
  suits(request: Request): boolean {
    return request.terminal ? !this.#mayRememberNo : !(this.#hasBeenOn && forcesColour(request));
  }

  begin({ terminal = false }: Request): void {
    this.#isOn = terminal;
    this.#hasBeenOn ||= terminal;
  }

  #answer(): boolean {
    if (this.#isOn) this.#toldYes.add(callerFile());
    else this.#mayRememberNo ||= !this.#toldYes.has(callerFile());
    return this.#isOn;
  }

  #disguise(stream: NodeJS.WriteStream): void {
    const { prototype } = tty.WriteStream;
    // The size is that of the pseudo-terminal a cold run gets.
    const members = { ...prototype, columns: 0, rows: 0, isTTY: true };
    for (const [name, value] of Object.entries(members)) {
      const get = (): unknown =>
        (name === 'isTTY' ? this.#answer() : this.#isOn) ? value : undefined;
      Object.defineProperty(stream, name, { configurable: true, get, set() {} });
    }
    const write = stream.write.bind(stream) as (...args: unknown[]) => boolean;
    stream.write = (chunk: unknown, ...rest: unknown[]) => {
      const dropsColour = this.#hasBeenOn && !this.#isOn && typeof chunk === 'string';
      return write(dropsColour ? chunk.replace(COLOUR, '') : chunk, ...rest);
    };
  }
}

function forcesColour({ args, env }: Request): boolean {
  const variables = ['FORCE_COLOR', 'CLICOLOR_FORCE', 'CI'];
  return variables.some((name) => name in env) || args.some((word) => /^--colou?r/.test(word));
}
