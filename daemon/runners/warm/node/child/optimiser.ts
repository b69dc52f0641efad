import os from 'node:os';
import v8 from 'node:v8';
import type { Request } from '../../protocol.js';
import type { NodeTool } from '../tools.js';

const FEW_CORES = 2;
const FEW_ARGUMENTS = 32;
const BRIEF_MS = 250;

/**
 * With no core to spare, V8's optimiser takes more from a brief run than it gives back. So a tool
 * that practises has it only then, and for runs that may be long.
 */
export class Optimiser {
  readonly #mayRest: boolean;
  #isResting = false;
  #wasBrief = false;
  #began: number | undefined;

  constructor(tool: NodeTool) {
    this.#mayRest = tool.practice !== undefined && os.availableParallelism() <= FEW_CORES;
  }

  begin({ args, practice }: Request): void {
    this.#began = practice ? undefined : performance.now();
    const rests = this.#mayRest && !practice && this.#wasBrief && args.length <= FEW_ARGUMENTS;
    if (rests !== this.#isResting) v8.setFlagsFromString(rests ? '--no-opt' : '--opt');
    this.#isResting = rests;
  }

  end(): void {
    if (this.#began !== undefined) this.#wasBrief = performance.now() - this.#began < BRIEF_MS;
  }
}
