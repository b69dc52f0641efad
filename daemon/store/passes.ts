import type { Database } from './database.js';

const KEPT_MS = 30 * 24 * 60 * 60 * 1000;

/** Which of these keys are known to pass. */
export function knownPasses(database: Database, keys: readonly string[]): Set<string> {
  const known = database.use((query) =>
    keys.filter((key) => query('SELECT 1 FROM passes WHERE key = ?').get(key)),
  );
  return new Set(known);
}

export function storePasses(database: Database, keys: readonly string[]): void {
  database.use((query) => {
    const now = Date.now();
    for (const key of keys) query('INSERT OR REPLACE INTO passes VALUES (?, ?)').run(key, now);
    query('DELETE FROM passes WHERE stored_at < ?').run(now - KEPT_MS);
  });
}
