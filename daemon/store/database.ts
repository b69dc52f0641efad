import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import type Sqlite from 'better-sqlite3';
import { errorCode, errorMessage } from '../system/errors.js';
import { MIGRATIONS } from './migrations.js';

/** Another hookd holds the write lock only for moments; a commit never waits longer than this. */
const BUSY_MS = 250;

export type Query = (sql: string) => Sqlite.Statement;

export interface DatabaseProblem {
  kind: 'module' | 'newer' | 'failed';
  message: string;
}

/** History, cached passes and trust. No verdict needs it, so none of its failures is thrown. */
export class Database {
  readonly file: string;
  /** Why the last use failed. */
  problem: DatabaseProblem | undefined;
  #connection: Sqlite.Database | undefined;
  readonly #statements = new Map<string, Sqlite.Statement>();

  constructor(stateFolder: string) {
    this.file = path.join(stateFolder, 'hookd.db');
  }

  /** Run `work` in one transaction. Undefined if the database cannot be used. */
  use<T>(work: (query: Query) => T): T | undefined {
    for (let attempt = 0; attempt < 2 && (this.problem?.kind ?? 'failed') === 'failed'; attempt++) {
      try {
        const connection = (this.#connection ??= this.#open());
        if (!connection) return undefined;
        const result = connection.transaction(() =>
          work((sql) => this.#prepare(connection, sql)),
        )();
        this.problem = undefined;
        return result;
      } catch (error) {
        this.problem = { kind: 'failed', message: errorMessage(error) };
        this.close();
        if (!/^SQLITE_(CORRUPT|NOTADB)/.test(errorCode(error) ?? '') || !this.#setAside()) break;
      }
    }
    return undefined;
  }

  close(): void {
    this.#connection?.close();
    this.#connection = undefined;
    this.#statements.clear();
  }

  #open(): Sqlite.Database | undefined {
    let Driver: typeof Sqlite;
    try {
      Driver = createRequire(import.meta.url)('better-sqlite3') as typeof Sqlite;
      // The native part is loaded only with the first database.
      new Driver(':memory:').close();
    } catch (error) {
      this.problem = { kind: 'module', message: errorMessage(error).split('\n')[0] ?? '' };
      return undefined;
    }
    fs.mkdirSync(path.dirname(this.file), { recursive: true, mode: 0o700 });
    // Hook output can hold secrets. SQLite gives its side files the same mode.
    if (!fs.existsSync(this.file)) fs.writeFileSync(this.file, '', { flag: 'a', mode: 0o600 });
    const connection = (this.#connection = new Driver(this.file, { timeout: BUSY_MS }));
    const version = (): number => connection.pragma('user_version', { simple: true }) as number;
    if (version() > MIGRATIONS.length) {
      this.problem = { kind: 'newer', message: 'it was written by a newer hookd' };
      this.close();
      return undefined;
    }
    connection.pragma('journal_mode = WAL');
    connection.pragma('synchronous = NORMAL');
    if (version() < MIGRATIONS.length) {
      const migrate = connection.transaction(() => {
        for (const sql of MIGRATIONS.slice(version())) connection.exec(sql);
        connection.pragma(`user_version = ${MIGRATIONS.length}`);
      });
      migrate.immediate();
    }
    return connection;
  }

  #prepare(connection: Sqlite.Database, sql: string): Sqlite.Statement {
    const statement = this.#statements.get(sql) ?? connection.prepare(sql);
    this.#statements.set(sql, statement);
    return statement;
  }

  #setAside(): boolean {
    try {
      for (const suffix of ['-wal', '-shm']) fs.rmSync(this.file + suffix, { force: true });
      fs.renameSync(this.file, `${this.file}.damaged`);
      return true;
    } catch {
      return false;
    }
  }
}
