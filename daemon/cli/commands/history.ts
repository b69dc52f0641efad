import type { Command } from 'commander';
import type { Run } from '../../../api-schema/runs.js';
import { formatRun, formatRuns, formatSteps } from '../../report/history.js';
import { askIfRunning } from '../../server/client.js';
import { findRun } from '../../store/history.js';
import { HookdError } from '../../system/errors.js';
import { positiveInteger } from '../flags.js';
import { recentRuns, repositoryIfAny } from '../overview.js';
import type { Session } from '../session.js';
import { show } from '../show.js';

interface Flags {
  all?: boolean;
  limit: number;
  json?: boolean;
}

export function define(command: Command, session: Session): void {
  command
    .argument('[run]', "show this run with its hooks' output: an id, or `last`")
    .option('--all', 'list the runs of every repository')
    .option('-n, --limit <count>', 'list this many', positiveInteger, 10)
    .option('--json', 'print it as JSON')
    .action((id: string | undefined, flags: Flags) => history(session, id, flags));
}

async function history(session: Session, id: string | undefined, flags: Flags): Promise<void> {
  const { color } = session;
  const repo = flags.all ? undefined : (await repositoryIfAny(session))?.repo.root;
  const summaries = await recentRuns(session, repo, flags.limit);
  if (id !== undefined) {
    const run = await loadRun(session, id === 'last' ? (summaries[0]?.id ?? id) : id);
    return flags.json
      ? session.printJson(run)
      : session.print(formatRun(run, color, process.stdout.columns).join('\n'));
  }
  const runs = await Promise.all(summaries.map((summary) => loadRun(session, summary.id)));
  if (flags.json) return session.printJson({ runs });
  if (!session.database.use(() => true)) {
    session.notify({
      level: 'warning',
      message: 'History is not being kept. `hookd doctor` says why.',
    });
  }
  if (runs.length === 0) return session.print('No runs yet.');
  formatRuns(runs, color).forEach((line, index) => {
    const steps = runs[index]?.steps.filter((step) => step.status !== 'skipped') ?? [];
    show(session, [line, ...formatSteps(steps, color)].join('\n'));
  });
  show(session, "\n`hookd history ID` shows a run with its hooks' output.");
}

async function loadRun(session: Session, id: string): Promise<Run> {
  const run =
    findRun(session.database, id) ??
    (await askIfRunning(session.context, 'runs.get', { id }).catch(() => undefined));
  if (run) return run;
  throw new HookdError(`There is no run \`${id}\`.`, { remedy: '`hookd history` lists them.' });
}
