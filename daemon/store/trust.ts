import type { Database } from './database.js';

/** Content that the user has run hooks on, or approved. */
export interface TrustedContent {
  commit?: string;
  files: readonly FileVersion[];
}

export interface FileVersion {
  path: string;
  /** Its git object id. */
  id: string;
}

const KEPT = { commit: 200, file: 5000 };

/** `repo` is the git directory that all worktrees share. False if it could not be stored. */
export function storeTrust(
  database: Database,
  repo: string,
  { commit, files }: TrustedContent,
): boolean {
  const values = { commit: commit ? [commit] : [], file: files.map(valueOf) };
  const stored = database.use((query) => {
    for (const kind of ['commit', 'file'] as const) {
      const now = Date.now();
      for (const value of values[kind]) {
        query('INSERT OR REPLACE INTO trust VALUES (?, ?, ?, ?)').run(repo, kind, value, now);
      }
      query(
        `DELETE FROM trust WHERE repo = @repo AND kind = @kind AND stored_at < (
           SELECT stored_at FROM trust WHERE repo = @repo AND kind = @kind
           ORDER BY stored_at DESC LIMIT 1 OFFSET @kept)`,
      ).run({ repo, kind, kept: KEPT[kind] });
    }
    return true;
  });
  return stored ?? false;
}

/** Newest first. */
export function trustedCommits(database: Database, repo: string): string[] {
  const sql = "SELECT value FROM trust WHERE repo = ? AND kind = 'commit' ORDER BY stored_at DESC";
  return (database.use((query) => query(sql).pluck().all(repo)) ?? []) as string[];
}

export function withoutTrusted(
  database: Database,
  repo: string,
  files: readonly FileVersion[],
): readonly FileVersion[] {
  const sql = "SELECT 1 FROM trust WHERE repo = ? AND kind = 'file' AND value = ?";
  return (
    database.use((query) => files.filter((file) => !query(sql).get(repo, valueOf(file)))) ?? files
  );
}

export function forgetTrust(database: Database, repo: string): void {
  database.use((query) => query('DELETE FROM trust WHERE repo = ?').run(repo));
}

function valueOf({ id, path }: FileVersion): string {
  return `${id} ${path}`;
}
