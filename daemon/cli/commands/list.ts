import { Option, type Command } from 'commander';
import { STAGES } from '../../../api-schema/config/pre-commit.js';
import type { Step } from '../../config/model.js';
import { paint } from '../../report/style.js';
import { addSelection, selectionOf, type SelectionFlags } from '../flags.js';
import { addOutputFormat, wantsJson, type FormatFlags } from '../output-format.js';
import { requireSteps } from '../require-config.js';
import type { Session } from '../session.js';
import { show } from '../show.js';

interface Flags extends SelectionFlags, FormatFlags {
  hookStage?: string;
  stage?: string;
  language?: string;
}

export function define(command: Command, session: Session): void {
  addOutputFormat(addSelection(command))
    .option('--hook-stage <stage>', 'only hooks of this stage')
    .addOption(new Option('--stage <stage>').hideHelp())
    .option('--language <language>', 'only hooks in this language')
    .action(async (selectors: string[], flags: Flags) => {
      const { steps } = await requireSteps(session, selectionOf(selectors, flags));
      const stage = flags.hookStage ?? flags.stage;
      const hooks = steps
        .map(describe)
        .filter(({ stages }) => stage === undefined || stages.includes(stage))
        .filter(({ language }) => language === (flags.language?.replace('-', '_') ?? language));
      if (wantsJson(flags)) return session.printJson(hooks);

      const label = (hook: Listed): string => hook.full_id.replace(/^\.:/, '');
      const width = Math.max(...hooks.map((hook) => label(hook).length));
      for (const hook of hooks) {
        const name = paint(session.color, 'dim', hook.name);
        if (session.verbose) session.print(details(hook));
        else if (process.stdout.isTTY) show(session, `${label(hook).padEnd(width)}  ${name}`);
        else session.print(hook.full_id);
      }
    });
}

/** The fields are prek's. */
interface Listed {
  id: string;
  full_id: string;
  name: string;
  alias: string;
  language: string;
  description: string | null;
  stages: readonly string[];
}

function describe(step: Step): Listed {
  const { id, name, action } = step;
  const environment = action.kind === 'program' ? action.environment : undefined;
  return {
    id,
    full_id: `${step.project || '.'}:${id}`,
    name,
    alias: step.aliases[0] ?? '',
    language: environment?.language ?? String(step.settings?.language?.value ?? 'system'),
    description: step.description ?? null,
    stages: step.events,
  };
}

function details(hook: Listed): string {
  const everywhere = STAGES.every((stage) => hook.stages.includes(stage));
  const fields = {
    ID: hook.id,
    Alias: hook.alias,
    Name: hook.name,
    Description: hook.description,
    Language: hook.language,
    Stages: everywhere ? 'all' : hook.stages.join(', '),
  };
  const lines = Object.entries(fields).flatMap(([key, value]) =>
    value ? `  ${key}: ${value}` : [],
  );
  return [hook.full_id, ...lines, ''].join('\n');
}
