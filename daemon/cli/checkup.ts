import fs from 'node:fs';
import path from 'node:path';
import { loadConfig } from '../config/load.js';
import type { Config } from '../config/model.js';
import { hooksFolder } from '../git/hooks-path.js';
import type { RepoContext } from '../git/repository.js';
import { environmentProblem, listEnvironments } from '../languages/index.js';
import { count, someOf } from '../report/units.js';
import { daemonAddress, socketFolderProblem } from '../server/address.js';
import { askIfRunning } from '../server/client.js';
import { errorMessage, HookdError, isExpected } from '../system/errors.js';
import { findPerl, isExecutable } from '../system/executables.js';
import { PACKAGE_ROOT } from '../system/installation.js';
import { lockHolder } from '../system/lock.js';
import { isBelow } from '../system/paths.js';
import { listKept } from '../workspace/kept/versions.js';
import { allPending, repositoryIfAny } from './overview.js';
import type { Session } from './session.js';
import { listHooks } from './shims/files.js';
import { managerOf } from './shims/folder.js';
import { takeoverAdvice } from './shims/husky.js';

export interface Finding {
  check: string;
  /** A `warning` costs speed or history. A `problem` costs verdicts, or needs the user. */
  status: 'ok' | 'warning' | 'problem';
  message: string;
  fix?: string;
}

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
    const config = await loadConfig(context);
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

async function checkShims(context: RepoContext, config: Config | undefined): Promise<Finding[]> {
  const { folder, setting } = await hooksFolder(context);
  const hooks = listHooks(folder);
  const shims = hooks.flatMap((hook) =>
    hook.owner === 'hookd' && !hook.shim.warmOnly ? hook : [],
  );
  const problem = (message: string, fix = 'hookd install'): Finding => ({
    check: 'shims',
    status: 'problem',
    message,
    fix,
  });
  const findings: Finding[] = [];

  if (setting && shims.length === 0) {
    const manager = managerOf(setting.value);
    const isOutside = !isBelow(context.repo.root, folder);
    const own = path.join(context.repo.commonDir, 'hooks');
    const fix = isOutside
      ? `git config --local core.hooksPath "${own}" && hookd install`
      : 'hookd install';
    const message = `${manager ?? `the ${setting.scope} config`} points git at ${setting.value}, which has no shim of hookd`;
    return [{ check: 'core.hooksPath', status: 'problem', message, fix }];
  }
  findings.push({ check: 'core.hooksPath', status: 'ok', message: setting?.value ?? 'not set' });

  for (const hook of hooks) {
    if (hook.owner === 'manager') {
      findings.push(problem(`${hook.event} belongs to ${hook.manager}`));
    }
  }
  for (const event of config?.events ?? ['pre-commit']) {
    const hook = hooks.find((candidate) => candidate.event === event);
    if (hook?.owner !== 'manager' && !shims.includes(hook as (typeof shims)[number])) {
      findings.push(problem(`${event} is not installed`));
    }
  }
  for (const { event, shim, executable } of shims) {
    if (!executable) findings.push(problem(`${event} is not executable, so git ignores it`));
    else if (!fs.existsSync(path.join(shim.root, 'shim'))) {
      findings.push(problem(`${event} uses ${shim.root}, which is gone`));
    } else if (!isExecutable(shim.node)) {
      findings.push(problem(`${event} uses ${shim.node}, which is gone`));
    } else if (shim.root !== PACKAGE_ROOT) {
      findings.push({ ...problem(`${event} uses another hookd, ${shim.root}`), status: 'warning' });
    }
  }
  const isSound = findings.length === 1;
  const advice = takeoverAdvice(context, config);
  if (advice) findings.push({ check: 'package.json', status: 'warning', message: advice });
  if (isSound) {
    findings.push({
      check: 'shims',
      status: 'ok',
      message: shims
        .filter(({ event, shim }) => !shim.dormant || config?.events.includes(event))
        .map((hook) => hook.event)
        .join(', '),
    });
  }
  return findings;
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
