import os from 'node:os';
import { InvalidArgumentError, type Command } from 'commander';
import { updateRevs, type Update } from '../../config/maintain/update.js';
import { collect } from '../flags.js';
import type { Session } from '../session.js';

type Pairs = [string, string][];

interface Flags {
  bleedingEdge?: boolean;
  freeze?: boolean;
  repo?: string[];
  excludeRepo?: string[];
  includeTag?: string[];
  excludeTag?: string[];
  repoIncludeTag?: Pairs;
  repoExcludeTag?: Pairs;
  cooldownDays?: number;
  dryRun?: boolean;
  exitCode?: boolean;
  check?: boolean;
  jobs?: number;
}

export function define(command: Command, session: Session): void {
  command
    .option('--bleeding-edge', "take the default branch's last commit, not a tag")
    .option('--freeze', 'write commit ids, with the tag in a comment')
    .option('--repo <repo>', 'only this repository', collect)
    .option('--exclude-repo <repo>', 'not this repository', collect)
    .option('--include-tag <glob>', 'only tags that match', collect)
    .option('--exclude-tag <glob>', 'no tag that matches', collect)
    .option('--repo-include-tag <repo=glob>', 'the same for one repository', collectPair)
    .option('--repo-exclude-tag <repo=glob>', 'the same for one repository', collectPair)
    .option('--cooldown-days <days>', 'only tags at least this old', wholeNumber)
    .option('--dry-run', 'show what would change')
    .option('--exit-code', 'exit with 1 if anything is out of date or unreachable')
    .option('--check', 'both --dry-run and --exit-code')
    .option('-j, --jobs <count>', 'repositories to fetch at once', wholeNumber)
    .action(async (flags: Flags) => {
      const dryRun = flags.dryRun ?? flags.check;
      // Each tool's name for the command chooses among tags as that tool does.
      const byName = command.parent?.args[0] === 'autoupdate' ? 'nearest' : 'newest';
      const updates = await updateRevs(await session.repository(), {
        config: session.configPath,
        pick: flags.bleedingEdge ? 'head' : byName,
        freeze: flags.freeze,
        cooldownDays: flags.cooldownDays,
        includeTags: flags.includeTag,
        excludeTags: flags.excludeTag,
        repos: flags.repo ?? [],
        excludeRepos: flags.excludeRepo ?? [],
        repoIncludeTags: flags.repoIncludeTag ?? [],
        repoExcludeTags: flags.repoExcludeTag ?? [],
        jobs: flags.jobs || Math.max(4, os.availableParallelism()),
        dryRun,
      });
      const several = new Set(updates.map(({ config }) => config)).size > 1;
      for (const update of updates) {
        if (update.unreachable) {
          const message = `${update.config}: no tag of ${update.repo}, nor its default branch, has the commit ${update.from}. It may be a fork's.`;
          session.notify({ level: 'warning', message });
        }
        if (session.quiet > 0 && !update.error) continue;
        const config = several ? `${update.config}: ` : '';
        session.print(`${config}[${update.repo}] ${outcome(update, dryRun)}`);
      }
      const strict = flags.exitCode ?? flags.check;
      if (updates.some(({ error, to, unreachable }) => error || (strict && (to || unreachable)))) {
        session.exit(1);
      }
    });
}

function outcome({ from, to, frozen, error }: Update, dryRun: boolean | undefined): string {
  if (error || !to) return error ?? 'already up to date!';
  return `${dryRun ? 'would update' : 'updating'} ${from} -> ${frozen ? `${frozen} (frozen)` : to}`;
}

function collectPair(value: string, earlier: Pairs = []): Pairs {
  const [, repo, glob] = /^(.+)=(.+)$/.exec(value) ?? [];
  if (!repo || !glob) throw new InvalidArgumentError('Expected REPO=GLOB.');
  return [...earlier, [repo, glob]];
}

function wholeNumber(value: string): number {
  if (!/^\d+$/.test(value)) throw new InvalidArgumentError('Expected a whole number.');
  return Number(value);
}
