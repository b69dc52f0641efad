/** What a hook needs installed before it can run. Equal specs share one environment. */
export interface EnvironmentSpec {
  /** A key of the table in index.ts. */
  language: string;
  /** `default`, `system`, or a version request. */
  version: string;
  /** With the `default` version: the path of the project's own Python, once that has been found. */
  interpreter?: string;
  dependencies: readonly string[];
  /** The hook repository to install. Absent for a hook defined in the project itself. */
  source?: { url: string; rev: string };
  /** The first word of the hook's entry, which may be a script that names its own dependencies. */
  script?: string;
}
