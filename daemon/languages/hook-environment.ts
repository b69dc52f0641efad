import type { VitalFiles } from '../store/vital-files.js';
import type { Tool } from '../toolchains/tool.js';

/** Where a hook's programs and files are. */
export interface HookEnvironment {
  /** The environment; empty for a language that has none. */
  folder: string;
  /** The hook repository's files. Absent for a hook defined in the project itself. */
  source?: string;
  /** The toolchain that it was built with and runs on. */
  tool?: Tool;
  /** Whatever `install` noted down. */
  notes: Record<string, string>;
}

/** `folder` is where it was built. Scripts inside name that folder, so it cannot be moved. */
export interface EnvironmentRecord extends HookEnvironment {
  language: string;
  /** For people: the hook repository and the dependencies. */
  title: string;
  vitalFiles: VitalFiles;
  /** For one on a project's own Python: the path that its spec has where no Python is known. */
  general?: string;
}
