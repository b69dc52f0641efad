import path from 'node:path';
import { Option, type Command } from 'commander';
import { loadConfig } from '../../config/load.js';
import { managerOfFolder } from '../../config/managers.js';
import { prepareHooks } from '../../engine/plan/environments.js';
import { isEnabled } from '../../system/context.js';
import { collect } from '../flags.js';
import { repositoryIfAny } from '../overview.js';
import type { Session } from '../session.js';
import { show } from '../show.js';
import { succeedEarlierManager } from '../shims/earlier-manager.js';
import { addShimFlags, folderChoiceOf, type ShimFlags } from '../shims/flags.js';
import { foldersOf } from '../shims/folder.js';
import { installShims } from '../shims/install.js';
import { outlineOf, summaryOf } from '../shims/summary.js';

interface Flags extends ShimFlags {
  skip?: string[];
  force?: boolean;
  overwrite?: boolean;
  installHooks?: boolean;
  prepareHooks?: boolean;
  allowMissingConfig?: boolean;
  hookCommand?: string;
}

export function define(command: Command, session: Session): void {
  addShimFlags(command)
    .argument('[hooks...]', 'have the shims run only these hooks or projects')
    .option('--skip <hook>', 'have the shims skip this hook or project', collect)
    .option('-f, --force', 'stop running the hooks that are already there')
    .addOption(new Option('--overwrite').hideHelp())
    .option('--install-hooks', "also install every hook's environment now")
    .addOption(new Option('--prepare-hooks').hideHelp())
    .option('--allow-missing-config', 'let commits through when there is no config')
    .option('--hook-command <command>', 'a shell command with which the shims find hookd')
    .action((hooks: string[], flags: Flags) => install(session, hooks, flags));
}

export async function install(session: Session, hooks: string[], flags: Flags): Promise<void> {
  // As a `prepare` script it also runs in CI and in image builds, where nobody will commit.
  const isPrepare = session.env.npm_lifecycle_event === 'prepare';
  if (
    isPrepare &&
    (isEnabled(session.env.CI) || session.env.HOOKD === '0' || !(await repositoryIfAny(session)))
  ) {
    return;
  }
  const context = await session.repository();
  const say = (line: string): void => void (session.quiet === 0 && show(session, line));
  const choice = folderChoiceOf(session, flags);
  // First, so that a config that does not load leaves the earlier manager in charge.
  await loadConfig(context, { path: session.configPath });
  const earlier = await succeedEarlierManager(context, { ...choice, config: session.configPath });
  const config = await loadConfig(context, { path: session.configPath });
  for (const message of config?.warnings ?? []) session.notify({ level: 'warning', message });
  if (config) say(`Using ${config.path}.`);
  // The scripts in the folder that git is pointed at run beside the config.
  const { earlier: usedFolder, coming = usedFolder } = await foldersOf(context);
  const ignored = config?.ignored.filter(
    (name) =>
      path.resolve(context.repo.root, name) !== path.resolve(context.repo.root, coming) ||
      managerOfFolder(name),
  );
  if (ignored?.length) {
    say(`Ignoring ${ignored.join(', ')}. To choose: git config hookd.config FILE`);
  }
  const steps = config ? await outlineOf(context, config) : [];

  const mayLackConfig = flags.allowMissingConfig || flags.scope === 'global';
  // Relative, so that each worktree uses its own copy.
  const configPath = session.configPath && path.relative(context.repo.root, session.configPath);
  const shimOptions = [
    ...(mayLackConfig ? ['allow-missing-config'] : []),
    ...(configPath
      ? [`config=${configPath.startsWith('..') ? session.configPath : configPath}`]
      : []),
    ...hooks.map((hook) => `hook=${hook}`),
    ...(flags.skip ?? []).map((hook) => `skip=${hook}`),
  ];
  const options = {
    events: flags.hookType,
    shimOptions,
    command: flags.hookCommand,
    overwrite: flags.force || flags.overwrite,
  };
  const installed = await installShims(context, config, { ...options, ...choice, earlier, steps });

  if (config && (flags.installHooks || flags.prepareHooks)) {
    await prepareHooks(context, config, { hooks, skip: flags.skip });
  }
  for (const line of await summaryOf(context, config, steps, installed)) say(line);
  if (!config && !mayLackConfig) {
    session.notify({
      level: 'warning',
      message: 'There is no hook config yet, so commits will be refused. `hookd init` writes one.',
    });
  }
}
