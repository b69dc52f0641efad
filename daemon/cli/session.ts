import { formatError, formatNotice } from '../report/messages.js';
import { enterRepository, type RepoContext } from '../git/repository.js';
import { wantsColor, type ColorChoice } from '../report/style.js';
import { Database } from '../store/database.js';
import { hookdFolders } from '../store/folders.js';
import { backlogOf } from '../system/backlog.js';
import type { Environment, Notice, RunContext } from '../system/context.js';
import { errorCode, exitCodeOf, INTERRUPTED } from '../system/errors.js';
import { ownTerminal } from '../system/process/terminal.js';

/** One call of the command line: its context, its global flags and its output. */
export class Session {
  cwd: string;
  readonly env: Environment;
  /** Opened on first use. */
  readonly database: Database;
  colorChoice: ColorChoice = 'auto';
  /** `--config`, as an absolute path. */
  configPath: string | undefined;
  verbose = false;
  /** How many times `--quiet` was given. */
  quiet = 0;
  progress = true;

  readonly #controller = new AbortController();
  readonly #umask: number;
  readonly #terminal: RunContext['terminal'];

  constructor({ cwd, env, umask }: Pick<RunContext, 'cwd' | 'env' | 'umask'>) {
    this.#umask = umask;
    this.cwd = cwd;
    this.env = env;
    this.#terminal = ownTerminal({ cwd, env, signal: this.#controller.signal });
    this.database = new Database(hookdFolders(env).state);
    for (const stream of [process.stdout, process.stderr]) {
      // A closed pipe or terminal must not stop us from putting files back.
      stream.on('error', (error) => {
        if (errorCode(error) !== 'EPIPE' && errorCode(error) !== 'EIO') process.exitCode ||= 1;
      });
    }
    for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGQUIT'] as const) {
      process.on(signal, () => this.interrupt());
    }
  }

  get context(): RunContext {
    return {
      cwd: this.cwd,
      env: this.env,
      umask: this.#umask,
      pid: process.pid,
      signal: this.#controller.signal,
      notify: (notice) => this.notify(notice),
      terminal: this.#terminal,
      outputBacklog: () => backlogOf(process.stdout),
    };
  }

  get color(): boolean {
    return wantsColor(this.colorChoice, this.env, process.stdout.isTTY);
  }

  get #screen(): { color: boolean; columns?: number } {
    return { color: this.color, columns: process.stderr.columns };
  }

  repository(): Promise<RepoContext> {
    return enterRepository(this.context);
  }

  /** Signals only abort the context, however often they come: commands end by cleaning up. */
  interrupt(): void {
    this.#controller.abort();
  }

  /** For a command that has nothing to clean up, and would otherwise never end. */
  exitWhenInterrupted(): void {
    this.#controller.signal.addEventListener('abort', () => process.exit(INTERRUPTED));
  }

  print(line = ''): void {
    process.stdout.write(`${line}\n`);
  }

  printJson(value: unknown): void {
    this.print(JSON.stringify(value, undefined, 2));
  }

  notify(notice: Notice): void {
    if (this.quiet > 0 && notice.level === 'info') return;
    process.stderr.write(formatNotice(notice, this.#screen));
  }

  /** Set the exit code. The process ends once its work has. */
  exit(code: number): void {
    process.exitCode = code;
  }

  fail(error: unknown): void {
    if (this.#controller.signal.aborted) return this.exit(INTERRUPTED);
    process.stderr.write(formatError(error, this.#screen));
    this.exit(exitCodeOf(error));
  }
}
