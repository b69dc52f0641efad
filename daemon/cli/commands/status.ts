import type { Command } from 'commander';
import { formatRuns } from '../../report/history.js';
import { paint } from '../../report/style.js';
import { table } from '../../report/table.js';
import { count, formatBytes, formatDuration, someOf } from '../../report/units.js';
import { gatherOverview, type Overview, type RepositoryOverview } from '../overview.js';
import type { Session } from '../session.js';
import { show } from '../show.js';

export function define(command: Command, session: Session): void {
  command.option('--json', 'print it as JSON').action(async ({ json }: { json?: boolean }) => {
    const overview = await gatherOverview(session);
    if (json) session.printJson(overview);
    else {
      show(
        session,
        sections(overview, session.color)
          .map((lines) => lines.join('\n'))
          .join('\n\n'),
      );
    }
  });
}

function sections(overview: Overview, color: boolean): string[][] {
  const { pending, repositories, runs } = overview;
  return [
    daemonLines(overview, color),
    ...pending.map(({ root, paths }) => [
      paint(color, 'red', `Unstaged changes are pending in ${root}`),
      `  ${someOf(paths)}`,
      '  Run `hookd recover` there to get them back.',
    ]),
    ...repositories.map((repository) => [
      paint(color, 'bold', repository.root),
      ...table(repositoryRows(repository, overview, color), '  '),
    ]),
    ...(runs.length > 0
      ? [[paint(color, 'bold', 'Last runs'), ...formatRuns(runs, color, '  ')]]
      : []),
  ];
}

function daemonLines(
  { running, version, pid, startedAt = '', memoryBytes = 0 }: Overview,
  color: boolean,
): string[] {
  if (!running) {
    return [
      `hookd ${version}: the daemon is ${paint(color, 'yellow', 'not running')}`,
      '  The next commit starts it.',
    ];
  }
  const uptime = formatDuration(Date.now() - Date.parse(startedAt));
  return [
    `hookd ${version}: the daemon is ${paint(color, 'green', 'running')}`,
    `  pid ${pid}, up ${uptime}, ${formatBytes(memoryBytes)}`,
  ];
}

function repositoryRows(
  repository: RepositoryOverview,
  { tools = [] }: Overview,
  color: boolean,
): string[][] {
  const { root, config, error, shims, warming } = repository;
  const attention = (text: string): string => paint(color, 'yellow', text);
  const labelled = (label: string, lines: readonly string[]): string[][] =>
    lines.map((line, index) => [index === 0 ? label : '', line]);
  const state = {
    cold: ['cold'],
    warming: ['warming'],
    warm: [paint(color, 'green', 'warm')],
    'awaiting-trust': [
      attention(`awaiting trust: ${someOf(warming?.untrusted ?? [])}`),
      'Look it over, then run `hookd trust`.',
    ],
    failed: [
      paint(color, 'red', 'warming failed'),
      ...(warming?.error?.split('\n', 1) ?? []),
      'Run `hookd warm` to see why.',
    ],
  }[warming?.state ?? 'cold'];
  return [
    ...labelled(
      'config',
      error?.split('\n') ?? [config?.path ?? attention('none: run `hookd init`')],
    ),
    ...labelled('ignored', config?.ignored ?? []),
    ['shims', shims.join(', ') || attention('none: run `hookd install`')],
    ...labelled('state', state),
    ...labelled(
      'tools',
      tools
        .filter((tool) => tool.repository === root)
        .map(
          (tool) =>
            `${tool.tool} ${tool.version}, ${formatBytes(tool.memoryBytes)}, ${count(tool.runs, 'run')}`,
        ),
    ),
  ];
}
