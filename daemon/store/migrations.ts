/** The database's version is the number of these that it has had. Append; never edit one. */
export const MIGRATIONS: readonly string[] = [
  `
  CREATE TABLE runs (
    sequence INTEGER PRIMARY KEY AUTOINCREMENT,
    id TEXT NOT NULL UNIQUE,
    repo TEXT NOT NULL,
    event TEXT NOT NULL,
    status TEXT NOT NULL,
    started_at TEXT NOT NULL,
    duration_ms REAL NOT NULL,
    error TEXT,
    -- JSON: {steps, notices}, as the API gives them
    details TEXT NOT NULL
  );
  CREATE INDEX runs_by_repo ON runs (repo, sequence);

  CREATE TABLE passes (key TEXT PRIMARY KEY, stored_at INTEGER NOT NULL) WITHOUT ROWID;
  CREATE INDEX passes_by_age ON passes (stored_at);

  CREATE TABLE trust (
    repo TEXT NOT NULL,
    -- 'commit' or 'file'
    kind TEXT NOT NULL,
    value TEXT NOT NULL,
    stored_at INTEGER NOT NULL,
    PRIMARY KEY (repo, kind, value)
  ) WITHOUT ROWID;
  CREATE INDEX trust_by_age ON trust (repo, kind, stored_at);
  `,
];
