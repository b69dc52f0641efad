import type { Run, RunSummary } from '../../api-schema/runs.js';
import { OutputBuffer } from '../system/process/output-buffer.js';
import type { Database } from './database.js';

const KEPT_RUNS = 2000;
const KEPT_OUTPUT_BYTES = 32 * 1024;
const KEPT_NAMES = 200;

const COLUMNS =
  'id, repo, event, status, started_at AS startedAt, duration_ms AS durationMs, error';

type Row = Omit<RunSummary, 'error'> & { error: string | null };

export function recordRun(database: Database, run: Run): void {
  const steps = run.steps.map((step) => ({
    ...step,
    modified: step.modified.slice(0, KEPT_NAMES),
    output: shorten(step.output),
  }));
  const details = JSON.stringify({ steps, notices: run.notices });
  database.use((query) => {
    const { lastInsertRowid } = query(
      `INSERT INTO runs (id, repo, event, status, started_at, duration_ms, error, details)
       VALUES (?, ?, ?, ?, ?, ?, ?, ?)`,
    ).run(
      run.id,
      run.repo,
      run.event,
      run.status,
      run.startedAt,
      run.durationMs,
      run.error ?? null,
      details,
    );
    query('DELETE FROM runs WHERE sequence <= ?').run(Number(lastInsertRowid) - KEPT_RUNS);
  });
}

/** Newest first. Without `repo`, those of every repository. */
export function listRuns(
  database: Database,
  options: { repo?: string; limit: number },
): RunSummary[] {
  const rows = database.use((query) =>
    query(
      `SELECT ${COLUMNS} FROM runs WHERE @repo IS NULL OR repo = @repo
       ORDER BY sequence DESC LIMIT @limit`,
    ).all({ repo: options.repo ?? null, limit: options.limit }),
  );
  return ((rows ?? []) as Row[]).map(toSummary);
}

export function findRun(database: Database, id: string): Run | undefined {
  const row = database.use((query) =>
    query(`SELECT ${COLUMNS}, details FROM runs WHERE id = ?`).get(id),
  );
  if (!row) return undefined;
  const { details, ...summary } = row as Row & { details: string };
  return { ...toSummary(summary), ...(JSON.parse(details) as Pick<Run, 'steps' | 'notices'>) };
}

function toSummary({ error, ...rest }: Row): RunSummary {
  return error === null ? rest : { ...rest, error };
}

function shorten(output: string): string {
  const buffer = new OutputBuffer(KEPT_OUTPUT_BYTES);
  buffer.append(Buffer.from(output));
  return buffer.toBuffer().toString();
}
