import type { Command } from 'commander';
import { fold } from '../../report/fold.js';
import { paint } from '../../report/style.js';
import { count } from '../../report/units.js';
import { checkUp } from '../checkup.js';
import type { Session } from '../session.js';

const INDENT = ' '.repeat(8);
const STYLES = { ok: 'green', warning: 'yellow', problem: 'red' } as const;

export function define(command: Command, session: Session): void {
  command.option('--json', 'print it as JSON').action(async ({ json }: { json?: boolean }) => {
    const findings = await checkUp(session);
    const problems = findings.filter((finding) => finding.status === 'problem').length;
    const warnings = findings.filter((finding) => finding.status === 'warning').length;
    session.exit(problems > 0 ? 1 : 0);
    if (json) return session.printJson({ findings });
    for (const { check, status, message, fix } of findings) {
      const label = paint(session.color, STYLES[status], status.padEnd(INDENT.length));
      const room = process.stdout.columns && process.stdout.columns - INDENT.length;
      session.print(label + fold(`${check}: ${message}`, room).replaceAll('\n', `\n${INDENT}`));
      // Not folded: it may be a command to copy.
      if (fix) session.print(`${INDENT}${paint(session.color, 'bold', 'fix:')} ${fix}`);
    }
    const verdict = problems > 0 ? `Found ${count(problems, 'problem')}` : 'No problems found';
    session.print(`\n${verdict}${warnings > 0 ? ` (${count(warnings, 'warning')})` : ''}.`);
  });
}
