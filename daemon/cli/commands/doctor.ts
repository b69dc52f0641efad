import type { Command } from 'commander';
import { paint } from '../../report/style.js';
import { count } from '../../report/units.js';
import { checkUp } from '../checkup.js';
import type { Session } from '../session.js';
import { show } from '../show.js';

const STYLES = { ok: 'green', warning: 'yellow', problem: 'red' } as const;

export function define(command: Command, session: Session): void {
  command.option('--json', 'print it as JSON').action(async ({ json }: { json?: boolean }) => {
    const findings = await checkUp(session);
    const problems = findings.filter((finding) => finding.status === 'problem').length;
    const warnings = findings.filter((finding) => finding.status === 'warning').length;
    session.exit(problems > 0 ? 1 : 0);
    if (json) return session.printJson({ findings });
    for (const { check, status, message, fix } of findings) {
      show(
        session,
        `${paint(session.color, STYLES[status], status.padEnd(8))}${check}: ${message}`,
      );
      // Not folded: it may be a command to copy.
      if (fix) session.print(`        ${paint(session.color, 'bold', 'fix:')} ${fix}`);
    }
    const verdict = problems > 0 ? `Found ${count(problems, 'problem')}` : 'No problems found';
    session.print(`\n${verdict}${warnings > 0 ? ` (${count(warnings, 'warning')})` : ''}.`);
  });
}
