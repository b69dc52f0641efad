// `hookd doctor` on the hooks folder: every hook must run, once, and the config's through hookd.

import fs from 'node:fs';
import path from 'node:path';
import { managerOfFolder } from '../../config/managers.js';
import type { Config } from '../../config/model.js';
import { hooksFolder } from '../../git/hooks-path.js';
import type { RepoContext } from '../../git/repository.js';
import { git, splitNul } from '../../git/run.js';
import { isExecutable } from '../../system/executables.js';
import { PACKAGE_ROOT } from '../../system/installation.js';
import { isBelow } from '../../system/paths.js';
import type { Finding } from '../finding.js';
import { configOf } from './earlier-manager.js';
import { inspect, latestShelf, listHooks, listShims, type HookFile, type Shim } from './files.js';
import { foldersOf, isInWorkTree, shown, type Folders } from './folder.js';
import { needsOwnFolder } from './install.js';
import { hasCopy, isWatching } from './reclaim.js';
import {
  isDoubled,
  isRunByConfig,
  managersOf,
  runsIn,
  unusedManagedHooks,
  type EventRun,
} from './runs.js';
import { hasChosenConfig } from './settings.js';

/** The config that `hookd install --config` named, if it did. */
export async function configOfShims(context: RepoContext): Promise<string | undefined> {
  const shims = listShims((await hooksFolder(context)).folder).filter(
    ({ shim }) => shim.role === 'run',
  );
  const { shim } = shims.find(({ event }) => event === 'pre-commit') ?? shims[0] ?? {};
  return shim?.options.findLast((option) => option.startsWith('config='))?.slice('config='.length);
}

export async function checkShims(
  context: RepoContext,
  config: Config | undefined,
): Promise<Finding[]> {
  const folders = await foldersOf(context);
  const { active, usual } = folders;
  const { setting } = await hooksFolder(context);
  const shims = listShims(active).filter(({ shim }) => ['run', 'dormant'].includes(shim.role));
  if (setting && shims.length === 0 && !isWatching(active)) {
    const fix =
      isBelow(context.repo.root, active) || active === folders.own
        ? 'hookd install'
        : `git config --local core.hooksPath "${usual}" && hookd install`;
    const message = `${managerOfFolder(setting.value) ?? `the ${setting.scope} config`} points git at ${setting.value}, which has no shim of hookd`;
    return [{ check: 'core.hooksPath', status: 'problem', message, fix }];
  }

  const runs = runsIn(context, active);
  const findings = [
    ...(await bypassed(context, config, active, runs)),
    ...shims.flatMap(broken),
    ...runs.filter((run) => isDoubled(context, config, run)).map((run) => doubled(context, run)),
    ...(await dropped(context, config, folders, runs)),
    ...(await misplaced(context, config, folders, shims)),
  ];
  const events = runs.filter(({ runsConfig }) => runsConfig).map(({ event }) => event);
  return [
    { check: 'core.hooksPath', status: 'ok', message: setting?.value ?? 'not set' },
    ...(findings.length > 0
      ? findings
      : [{ check: 'shims', status: 'ok', message: events.join(', ') } as const]),
  ];
}

function problem(message: string, fix = 'hookd install'): Finding {
  return { check: 'shims', status: 'problem', message, fix };
}

function warning(message: string): Finding {
  return { ...problem(message), status: 'warning' };
}

async function bypassed(
  context: RepoContext,
  config: Config | undefined,
  folder: string,
  runs: readonly EventRun[],
): Promise<Finding[]> {
  const findings: Finding[] = [];
  const wanted = config?.events ?? ['pre-commit'];
  const hooks = listHooks(folder);
  for (const event of new Set([...wanted, ...hooks.map((hook) => hook.event)])) {
    const hook = hooks.find((each) => each.event === event);
    const isWanted = wanted.includes(event) || hasCopy(folder, event);
    if (hook?.owner === 'manager') {
      const { manager } = hook;
      const isServed = managersOf(config).includes(manager);
      const isChained = inspect(`${hook.file}.legacy`, event)?.owner === 'hookd';
      if (isServed && hasCopy(folder, event) && isWatching(folder)) {
        findings.push(
          warning(`${manager.name} has taken ${event}, until the next \`git add\` or commit`),
        );
      } else if (isServed || isWanted || !(await configOf(context, manager))) {
        const twice =
          isChained && !hasCopy(folder, event)
            ? ', which also starts hookd, so hooks run twice'
            : '';
        findings.push(problem(`${event} belongs to ${manager.name}${twice}`));
      }
    } else if (isWanted && !runs.some((run) => run.event === event && run.runsConfig)) {
      const isOff = hook?.owner === 'hookd' && !hook.executable;
      if (!isOff) findings.push(problem(`${event} is not installed`));
    }
  }
  return findings;
}

function broken({ event, shim, executable }: Shim): Finding[] {
  if (!executable) return [problem(`${event} is not executable, so git ignores it`)];
  if (!fs.existsSync(path.join(shim.root, 'shim'))) {
    return [problem(`${event} uses ${shim.root}, which is gone`)];
  }
  if (!isExecutable(shim.node)) return [problem(`${event} uses ${shim.node}, which is gone`)];
  return shim.root === PACKAGE_ROOT ? [] : [warning(`${event} uses another hookd, ${shim.root}`)];
}

function doubled(context: RepoContext, { event, other }: EventRun): Finding {
  const name = shown(context, other?.file ?? '');
  return problem(
    `${event} runs checks twice: ${name} starts the same ones as hookd`,
    other?.owner === 'user'
      ? `Take that call out of ${name}, or stop running it: hookd install --force`
      : undefined,
  );
}

/** Hooks that would run without hookd, and that nothing runs now. What the user chose is no fault. */
async function dropped(
  context: RepoContext,
  config: Config | undefined,
  { active, own, earlier, setting }: Folders,
  runs: readonly EventRun[],
): Promise<Finding[]> {
  const isChosen = (await hasChosenConfig(context)) || (await configOfShims(context)) !== undefined;
  const names = isChosen ? [] : await unusedManagedHooks(context, config, setting?.value);
  const isPlain = active === own && !managerOfFolder(setting?.value ?? '');
  const candidates: HookFile[] = [
    ...(isPlain ? listHooks(earlier) : []),
    ...listShims(active)
      .flatMap(({ file, event }) => latestShelf(file, event) ?? [])
      .filter(({ owner }) => owner === 'manager'),
  ];
  for (const hook of candidates) {
    const run = runs.find(({ event }) => event === hook.event);
    if (!hook.executable || run?.other?.file === hook.file) continue;
    if (run?.hook.owner === 'hookd' && run.hook.shim.options.includes('forced')) continue;
    const isLost =
      hook.owner === 'manager'
        ? !isChosen &&
          !managersOf(config).includes(hook.manager) &&
          (await configOf(context, hook.manager))
        : hook.owner === 'user' && !isRunByConfig(context, config, hook.event, hook);
    if (isLost) names.push(shown(context, hook.file));
  }
  return names.map((name) => problem(`${name} no longer runs`, 'hookd uninstall && hookd install'));
}

/** Shims that hookd 0.1 put where they do harm, or will not last. */
async function misplaced(
  context: RepoContext,
  config: Config | undefined,
  folders: Folders,
  shims: readonly Shim[],
): Promise<Finding[]> {
  const { active, own, usual } = folders;
  if (shims.length === 0 || active === own) return [];
  if (isInWorkTree(context, active)) {
    const files = shims
      .map(({ file }) => fs.realpathSync(file))
      .filter((file) => isBelow(context.repo.root, file));
    const tracked =
      files.length > 0 ? splitNul(await git(context, ['ls-files', '-z', '--', ...files])) : [];
    return tracked.map((name) =>
      problem(`${name} is tracked, and holds a shim with your own paths`),
    );
  }
  return active === usual && needsOwnFolder(context, config, folders)
    ? [warning('installing dependencies will hand the hooks back to the earlier manager')]
    : [];
}
