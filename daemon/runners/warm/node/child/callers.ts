import { fileURLToPath } from 'node:url';

const HERE = new URL('.', import.meta.url).href;
const FRAMES = 16;

/** The file whose code is now calling into Node, if it is on the stack. */
export function callerFile(stack = stackFiles()): string | undefined {
  const name = stack.find((file) => !file.startsWith('node:'));
  return name?.startsWith('file:') ? fileURLToPath(name) : name;
}

/** The files on the stack, innermost first, less this program's own and `fs` calling itself. */
export function stackFiles(depth = FRAMES): string[] {
  const { prepareStackTrace, stackTraceLimit } = Error;
  Error.prepareStackTrace = (_, frames) => frames;
  Error.stackTraceLimit = depth;
  const frames = new Error().stack as unknown as NodeJS.CallSite[];
  Object.assign(Error, { prepareStackTrace, stackTraceLimit });
  return frames
    .map((frame) => frame.getFileName() ?? '')
    .filter((file) => file !== '' && file !== 'node:fs' && !file.startsWith(HERE));
}

/** Every file on the stack, once, with a path in place of a URL. */
export function wholeStack(): string[] {
  const files = [...new Set(stackFiles(Infinity))];
  return files.map((file) => (file.startsWith('file:') ? fileURLToPath(file) : file));
}

/** The folder of the installed package that a file belongs to. */
export function packageFolderOf(file: string): string | undefined {
  return /^.*\/node_modules\/(?:@[^/]+\/)?[^/]+/s.exec(file)?.[0];
}

/** The installed package that a file belongs to. The project's own files have none. */
export function packageOf(file: string | undefined): string | undefined {
  return /^.*\/node_modules\/((?:@[^/]+\/)?[^/]+)/s.exec(file ?? '')?.[1];
}

type Callable = (this: unknown, ...args: unknown[]) => unknown;

/** Have `before` see the arguments of each call to a method, if the object has it. */
export function intercept(
  target: object,
  name: string,
  before: (args: unknown[], self: unknown) => void,
): void {
  replaceCalls(target, name, (method, self, args) => {
    before(args, self);
    return Reflect.apply(method, self, args);
  });
}

/** Like `intercept`, and the function that `before` returns gets the result of a call that succeeds. */
export function interceptResult(
  target: object,
  name: string,
  answersBy: 'return' | 'promise' | 'callback',
  before: (args: unknown[]) => ((result: unknown) => void) | undefined,
): void {
  replaceCalls(target, name, (method, self, args) => {
    const after = before(args);
    if (!after) return Reflect.apply(method, self, args);
    const passOn = (result: unknown): unknown => {
      after(result);
      return result;
    };
    const callback = args.at(-1);
    if (answersBy === 'callback' && typeof callback === 'function') {
      const done = (...answer: unknown[]): void => {
        if (!answer[0]) after(answer[1]);
        callback(...answer);
      };
      return Reflect.apply(method, self, [...args.slice(0, -1), done]);
    }
    const result = Reflect.apply(method, self, args);
    return answersBy === 'promise' ? (result as Promise<unknown>).then(passOn) : passOn(result);
  });
}

function replaceCalls(
  target: object,
  name: string,
  apply: (method: Callable, self: unknown, args: unknown[]) => unknown,
): void {
  const methods = target as Record<string, Callable | undefined>;
  const original = methods[name];
  // A proxy keeps what hangs on the function, such as `realpath.native`.
  if (original) methods[name] = new Proxy(original, { apply });
}
