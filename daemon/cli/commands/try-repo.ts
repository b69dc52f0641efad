import { Option, type Command } from 'commander';
import { loadConfig } from '../../config/load.js';
import { withTrial } from '../../config/maintain/trial.js';
import { stageNamed } from '../../config/pre-commit/hook.js';
import { locateSource } from '../../store/clones.js';
import { addRunFlags, runWithFlags, type RunFlags } from '../run-flags.js';
import type { Session } from '../session.js';

interface Flags extends RunFlags {
  ref?: string;
  rev?: string;
}

const RULE = '='.repeat(79);

export function define(command: Command, session: Session): void {
  addRunFlags(command.argument('<repo>', 'the address or folder of a hook repository'))
    .option('--ref <ref>', 'the revision to try (default: HEAD, with uncommitted changes)')
    .addOption(new Option('--rev <ref>').hideHelp())
    .action(async (repo: string, hooks: string[], flags: Flags) => {
      const context = await session.repository();
      const { url } = locateSource(session.context, { url: repo, rev: '' });
      await withTrial(context, { url, rev: flags.ref ?? flags.rev, hooks }, async (trial) => {
        if (!flags.json && session.quiet === 0) {
          session.print([RULE, 'Using config:', RULE, trial.text + RULE].join('\n'));
        }
        // Named one by one, so that hooks added by overlays stay out of it.
        const event = stageNamed(flags.hookStage ?? flags.stage ?? 'pre-commit');
        const config = await loadConfig(context, { path: trial.file });
        const plan = await config?.plan(context, { event, args: [], details: {} });
        const staged = trial.ids.filter((id) => plan?.steps.some((step) => step.id === id));
        await runWithFlags(session, hooks.length > 0 ? hooks : staged, flags, {
          config: trial.file,
        });
      });
    });
}
