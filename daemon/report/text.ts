import type { Display } from '../../api-schema/runs.js';
import type { Step, Trigger } from '../config/model.js';
import type { RunEvent, RunOutcome, StepOutcome } from '../engine/events.js';
import type { TerminalDisplay } from '../system/process/caller-terminal.js';
import { Follower } from './follower.js';
import { formatError, formatNotice } from './messages.js';
import { Progress } from './progress.js';
import type { Sink } from './sink.js';
import { formatStep, lineWidth } from './step-text.js';
import { paint } from './style.js';

/** Prints steps in the config's order, whatever order they finish in. */
export class TextReporter implements TerminalDisplay {
  readonly #display: Display;
  readonly #sink: Sink;
  readonly #progress: Progress | undefined;
  readonly #follower: Follower;
  readonly #finished = new Map<Step, StepOutcome>();
  #waiting: Step[] = [];
  #width = 0;
  #isPaused = false;
  #mode: Trigger['mode'];
  #hidden: readonly string[] = [];
  /** The project whose heading was printed last. Undefined where there is only one. */
  #project: string | null | undefined;

  constructor(display: Display, sink: Sink) {
    this.#display = display;
    this.#sink = sink;
    this.#follower = new Follower(display.color, sink);
    this.#progress = display.columns
      ? new Progress(display.columns, display.color, sink)
      : undefined;
  }

  handle(event: RunEvent): void {
    switch (event.type) {
      case 'round.started':
        this.#waiting = [...event.steps];
        this.#mode = event.mode;
        this.#width = lineWidth(event.steps, this.#display);
        this.#hidden =
          this.#display.hide ??
          event.policy.hide ??
          (event.policy.quiet ? ['passed', 'skipped'] : []);
        this.#project = event.steps.some((step) => step.project !== '') ? null : undefined;
        if (event.title) this.#heading(event.title);
        break;
      case 'step.started':
        this.#progress?.start(event.step, event.terminal || this.#follows(event.step));
        break;
      case 'step.output':
        if (this.#follows(event.step)) this.#follower.print(event.step, event.chunk);
        else this.#progress?.append(event.step, event.chunk);
        break;
      case 'step.finished':
        if (event.outcome.step.follow) this.#follower.pause();
        this.#progress?.finish(event.outcome.step);
        this.#finished.set(event.outcome.step, this.#follower.unseen(event.outcome));
        if (!this.#isPaused) this.#printFinished();
        break;
      case 'round.finished':
        this.#follower.pause();
        this.#progress?.stop();
        // Steps that never started have no line.
        while (this.#waiting[0]) this.#printNext();
        break;
      case 'notice':
        if (event.notice.level === 'warning' || !this.#display.hide?.includes('passed')) {
          this.#makeWay();
          this.#sink.stderr(formatNotice(event.notice, this.#display));
        }
        break;
      case 'run.finished':
        this.#conclude(event.outcome);
    }
  }

  pause(): void {
    this.#isPaused = true;
    this.#progress?.pause();
  }

  resume(): void {
    this.#isPaused = false;
    this.#progress?.resume();
    this.#printFinished();
  }

  followsOutput(): boolean {
    return this.#waiting.some((step) => this.#follows(step));
  }

  #printFinished(): void {
    while (this.#waiting[0] && this.#finished.has(this.#waiting[0])) this.#printNext();
  }

  #printNext(): void {
    const step = this.#waiting.shift() as Step;
    const outcome = this.#finished.get(step);
    this.#finished.delete(step);
    if (!outcome || this.#hidden.includes(outcome.status)) return;
    const isRoutine = !this.#display.verbose && outcome.modified.length === 0;
    if (isRoutine && step.hide?.some((status) => status === outcome.status)) return;
    this.#makeWay();
    if (this.#project !== undefined && this.#project !== step.project) {
      this.#heading(
        `${this.#project === null ? '' : '\n'}Running hooks for \`${step.project || '.'}\`:`,
      );
      this.#project = step.project;
    }
    this.#sink.stdout(formatStep(outcome, this.#width, this.#display));
  }

  #follows(step: Step): boolean {
    return Boolean(step.follow) && !this.#hidden.includes('passed');
  }

  #makeWay(): void {
    this.#follower.pause();
    this.#progress?.erase();
  }

  #heading(text: string): void {
    this.#sink.stdout(`${paint(this.#display.color, 'bold', text)}\n`);
  }

  #conclude({ status, error, diff, steps, event }: RunOutcome): void {
    const say = (message: string): void =>
      this.#sink.stderr(formatNotice({ level: 'info', message }, this.#display));
    if (diff?.length) {
      this.#sink.stdout(Buffer.concat([Buffer.from('All changes made by hooks:\n'), diff]));
    }
    if (error !== undefined) this.#sink.stderr(formatError(error, this.#display));
    else if (status === 'cancelled') say('Interrupted.');
    else if (
      event === 'pre-commit' &&
      this.#hidden.length === 0 &&
      steps.some((s) => s.status === 'failed' && s.modified.length > 0 && !s.undone)
    ) {
      if (steps.some((step) => step.unapplied)) say('`hookd fix` makes these changes.');
      else if (!this.#mode) {
        say('Hooks changed files. See `git diff`, then `git add` and try again.');
      }
    }
  }
}
