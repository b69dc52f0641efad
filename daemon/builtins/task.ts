import type { RepoContext } from '../git/repository.js';
import type { Arguments } from './arguments.js';
import type { InputFile } from './input-file.js';
import type { Report } from './report.js';

/** All that the body of a built-in hook is given. */
export interface Task {
  args: Arguments;
  files: readonly InputFile[];
  context: RepoContext;
  /** Staged paths that HEAD lacks, renamed ones included, when the caller knows them. */
  added: readonly string[] | undefined;
  standIn: boolean;
  report: Report;
}

/** The default export of each file in hooks/. */
export type Hook = (task: Task) => void | Promise<void>;
