/** An error the user can act on. It is shown without a stack trace and exits with 1. */
export class HookdError extends Error {
  /** What to do about it, as a sentence. */
  readonly remedy: string | undefined;

  constructor(message: string, options: { remedy?: string; cause?: unknown } = {}) {
    super(message, { cause: options.cause });
    this.name = new.target.name;
    this.remedy = options.remedy;
  }
}

/** The command line or request was wrong. Exits with 2. */
export class UsageError extends HookdError {}

/** The `code` of a system error, such as `ENOENT`. */
export function errorCode(error: unknown): string | undefined {
  const code = (error as { code?: unknown } | null | undefined)?.code;
  return typeof code === 'string' ? code : undefined;
}

export function errorMessage(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** Whether a file system call failed because nothing is at the path. */
export function isMissing(error: unknown): boolean {
  const code = errorCode(error);
  return code === 'ENOENT' || code === 'ENOTDIR';
}

/** The exit code after Ctrl-C or another signal. */
export const INTERRUPTED = 130;

/** Whether the error is the user's or the machine's to mend, rather than a bug in hookd. */
export function isExpected(error: unknown): boolean {
  return error instanceof HookdError || (error instanceof Error && 'syscall' in error);
}

export function exitCodeOf(error: unknown): number {
  if (error instanceof UsageError) return 2;
  return isExpected(error) ? 1 : 3;
}

/** The cause and the remedy, on a line each. */
export function explainError(error: unknown): string {
  const remedy = error instanceof HookdError ? error.remedy : undefined;
  return errorMessage(error) + (remedy ? `\n${remedy}` : '');
}
