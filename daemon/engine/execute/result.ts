import type { StepResult } from '../../../api-schema/runs.js';
import { LIMITS } from '../../system/limits.js';
import { OutputBuffer } from '../../system/process/output-buffer.js';
import type { Writes } from '../../workspace/workspace.js';

/** What came of running a job's commands. */
export interface Result extends Pick<StepResult, 'exitCode' | 'runner' | 'coldReason'>, Writes {
  output: Buffer;
  /** Standard output alone, if that was asked for. */
  stdout?: Buffer;
  /** It found that it had nothing to do: the reason. */
  skip?: string;
  /** The files that it modified, named from the root. */
  modified?: readonly string[];
}

/** All batches run, their output is kept in order, and the exit code of largest magnitude wins. */
export function combine(results: readonly Result[]): Result {
  if (results.length === 1) return results[0] as Result;
  const output = new OutputBuffer(LIMITS.outputBytes + 1024);
  let exitCode = 0;
  for (const result of results) {
    output.append(result.output);
    if (Math.abs(result.exitCode) > Math.abs(exitCode)) exitCode = result.exitCode;
  }
  const coldest = results.find((result) => result.runner === 'process') ?? results[0];
  const stdout = coldest?.stdout && Buffer.concat(results.flatMap((result) => result.stdout ?? []));
  const written = results.every((result) => result.written)
    ? new Map(results.flatMap((result) => [...(result.written ?? [])]))
    : undefined;
  const replaced = new Map(results.toReversed().flatMap((result) => [...(result.replaced ?? [])]));
  return { ...coldest, stdout, exitCode, output: output.toBuffer(), written, replaced };
}
