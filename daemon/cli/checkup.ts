import fs from 'node:fs';
import path from 'node:path';
import { loadConfig } from '../config/load.js';
import type { RepoContext } from '../git/repository.js';
import { environmentProblem, listEnvironments } from '../languages/index.js';
import { count, someOf } from '../report/units.js';
import { daemonAddress, socketFolderProblem } from '../server/address.js';
import { askIfRunning } from '../server/client.js';
import { errorMessage, HookdError, isExpected } from '../system/errors.js';
import { findPerl } from '../system/executables.js';
import { PACKAGE_ROOT } from '../system/installation.js';
import { lockHolder } from '../system/lock.js';
import { listKept } from '../workspace/kept/versions.js';
import type { Finding } from './finding.js';
import { allPending, repositoryIfAny } from './overview.js';
import type { Session } from './session.js';
import { checkShims, configOfShims } from './shims/check.js';

export async function checkUp(session: Session): Promise<Finding[]> {
  const here = await repositoryIfAny(session);
  return [
    ...(here ? await checkRepository(here) : []),
    ...checkJournals(session, here),
    await checkSocket(session),
    checkRelay(session),
    checkDatabase(session),
    ...checkEnvironments(session),
  ];
}

async function checkRepository(context: RepoContext): Promise<Finding[]> {
  const check = 'config';
  try {
    const config = await loadConfig(context, { path: await configOfShims(context) });
    const found: Finding = config
      ? { check, status: 'ok', message: config.path }
      : { check, status: 'problem', message: 'there is none', fix: 'hookd init' };
    const warnings = (config?.warnings ?? []).map((message): Finding => ({
      check,
      status: 'warning',
      message,
    }));
    return [found, ...warnings, ...(await checkShims(context, config))];
  } catch (error) {
    if (!isExpected(error)) throw error;
    return [failure(check, 'problem', error), ...(await checkShims(context, undefined))];
  }
}

function checkJournals(session: Session, here: RepoContext | undefined): Finding[] {
  const check = 'unstaged work';
  const findings = allPending(session, here).map(({ root, paths }): Finding => ({
    check,
    status: 'problem',
    message: `an interrupted run left a journal pending in ${root}: ${someOf(paths)}`,
    fix: root === here?.repo.root ? 'hookd recover' : `hookd -C "${root}" recover`,
  }));
  const kept = here ? listKept(here.repo).filter(({ reason }) => reason !== 'backup') : [];
  if (kept.length > 0) {
    findings.push({
      check,
      status: 'warning',
      message: `other versions are kept of ${someOf(kept.map((k) => k.path))}`,
      fix: 'hookd recover',
    });
  }
  return findings.length > 0
    ? findings
    : [{ check, status: 'ok', message: 'nothing is set aside' }];
}

async function checkSocket(session: Session): Promise<Finding> {
  const check = 'socket';
  const address = daemonAddress(session.env);
  const unsafe = socketFolderProblem(address);
  if (unsafe) return failure(check, 'problem', unsafe);
  const status = await askIfRunning(session.context, 'daemon.status', {});
  if (status) return { check, status: 'ok', message: `the daemon answers (pid ${status.pid})` };
  const holder = lockHolder(address.lock);
  if (!holder) return { check, status: 'ok', message: 'the daemon starts with the next commit' };
  return {
    check,
    status: 'problem',
    message: `the daemon (pid ${holder.pid}) does not answer`,
    fix: 'hookd stop',
  };
}

function checkRelay({ context }: Session): Finding {
  const check = 'relay';
  const perl = findPerl(context);
  if (perl) return { check, status: 'ok', message: perl };
  return {
    check,
    status: 'warning',
    message: 'there is no Perl, so every hook starts Node',
    fix: 'Install perl.',
  };
}

function checkDatabase({ database }: Session): Finding {
  const check = 'database';
  const verdict = database.use((query) => {
    const result = query('PRAGMA quick_check').pluck().get();
    if (result !== 'ok') throw Object.assign(new Error(String(result)), { code: 'SQLITE_CORRUPT' });
    return result;
  });
  const damaged = `${database.file}.damaged`;
  if (verdict && fs.existsSync(damaged)) {
    return {
      check,
      status: 'warning',
      message: 'it was damaged, and has been started afresh',
      fix: `rm "${damaged}"`,
    };
  }
  if (verdict) return { check, status: 'ok', message: database.file };
  const { kind = 'failed', message } = database.problem ?? {};
  const [cause, fix] = {
    module: ['the native module better-sqlite3 does not load', moduleRemedy()],
    newer: [message, 'Upgrade this copy of hookd.'],
    failed: [message, `hookd stop && rm "${database.file}"*`],
  }[kind];
  return { check, status: 'warning', message: `no history, cache or trust is kept: ${cause}`, fix };
}

function moduleRemedy(): string {
  const owner = [PACKAGE_ROOT, path.resolve(PACKAGE_ROOT, '../..')].find((folder) =>
    fs.existsSync(path.join(folder, 'node_modules/better-sqlite3')),
  );
  // npm removes an optional package that it could not compile, which leaves nothing to rebuild.
  // A running daemon does not try the module again.
  return owner
    ? `npm rebuild better-sqlite3 --ignore-scripts=false --prefix "${owner}" && hookd stop`
    : 'Install make, Python and a C++ compiler, then install hookd again.';
}

function checkEnvironments({ context }: Session): Finding[] {
  const check = 'environments';
  const environments = listEnvironments(context);
  const findings = environments.flatMap((entry): Finding[] => {
    const problem = environmentProblem(entry);
    return problem
      ? [
          {
            check,
            status: 'warning',
            message: `${path.basename(entry.path)}: ${problem}`,
            fix: 'hookd install-hooks',
          },
        ]
      : [];
  });
  return findings.length > 0
    ? findings
    : [{ check, status: 'ok', message: `${count(environments.length, 'environment')} installed` }];
}

function failure(check: string, status: Finding['status'], error: unknown): Finding {
  return {
    check,
    status,
    message: errorMessage(error),
    fix: error instanceof HookdError ? error.remedy : undefined,
  };
}
