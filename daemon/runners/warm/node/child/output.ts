import { pathToFileURL } from 'node:url';
import { callerFile, intercept } from './callers.js';
import type { DependencyTracker } from './dependency-tracker.js';

export interface Output {
  /** With `separate`, this run's standard output is sent as events. */
  begin: (separate: boolean) => void;
  /** Warn again about a module that is loaded again, where Node would do so only once. */
  repeatWarningAbout: (file: string) => void;
}

type Warning = Error & { code?: string };

// ESLint gives its own warnings anew in each run.
const REPEATED_WARNING = /^ESLint\w+Warning$/;
const TYPELESS = 'MODULE_TYPELESS_PACKAGE_JSON';
const HINT = '(Use `node --trace-warnings ...` to show where the warning was created)\n';

/** Keep a run's output in order, and notice what prints only once. */
export function watchOutput(tracker: DependencyTracker): Output {
  const streams = [process.stdout, process.stderr];
  for (const stream of streams) {
    // Both are one socket, on which nothing may be reordered.
    (stream as unknown as { _handle: { setBlocking(on: boolean): void } })._handle.setBlocking(
      true,
    );
    intercept(stream, 'write', ([chunk]) => {
      const caller = callerFile();
      const repeats =
        !caller || (tracker.isOwn(caller) && !tracker.tool.printsOnce?.test(String(chunk)));
      if (!repeats) tracker.noteSideEffect(caller, 'prints something that it might not repeat');
    });
  }
  const warnings = watchWarnings(tracker);
  const { stdout } = process;
  return {
    ...warnings,
    begin(separate) {
      warnings.begin(separate);
      if (separate) {
        divert(stdout, (bytes) =>
          tracker.send({ type: 'stdout', base64: bytes.toString('base64') }),
        );
      } else for (const name of ['_write', '_writev']) Reflect.deleteProperty(stdout, name);
    },
  };
}

function divert(stream: NodeJS.WriteStream, send: (bytes: Buffer) => void): void {
  stream._writev = undefined;
  stream._write = (chunk: Buffer | string, encoding, done) => {
    send(typeof chunk === 'string' ? Buffer.from(chunk, encoding) : chunk);
    done();
  };
}

function watchWarnings(tracker: DependencyTracker): Output {
  const printsWarnings = process.listenerCount('warning') > 0;
  const typeless = new Set<Warning>();
  let pending = new Set<Warning>();
  let hinted = false;
  let owesHint = false;
  process.on('warning', (warning: Warning) => {
    if (!printsWarnings) return;
    // Node adds this line to the first warning of a process.
    if (owesHint) process.stderr.write(HINT);
    [hinted, owesHint] = [true, false];
    if (warning.code === TYPELESS) typeless.add(warning);
    else if (!REPEATED_WARNING.test(warning.name)) {
      tracker.markNotReusable(
        `Node would not repeat this warning: ${warning.message.split('\n')[0]}`,
      );
    }
  });
  return {
    begin() {
      owesHint = hinted;
      pending = new Set(typeless);
    },
    repeatWarningAbout(file) {
      for (const warning of pending) {
        if (!warning.message.includes(pathToFileURL(file).href)) continue;
        pending.delete(warning);
        process.emitWarning(warning);
      }
    },
  };
}
