import { InvalidArgumentError, type Command } from 'commander';
import type { StepSelection } from '../../api-schema/runs.js';

/** For a flag that may be given several times. */
export function collect(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

export function positiveInteger(value: string): number {
  if (!/^[1-9]\d*$/.test(value)) {
    throw new InvalidArgumentError('Expected a positive whole number.');
  }
  return Number(value);
}

export interface SelectionFlags {
  skip?: string[];
  group?: string[];
  requireGroup?: string[];
  excludeGroup?: string[];
}

/** The arguments and flags that choose steps. Read them with `selectionOf`. */
export function addSelection(command: Command): Command {
  return (
    command
      .argument('[hooks...]', 'only these: ids, aliases, project/ or project:id')
      .option('--skip <hook>', 'not this hook or project', collect)
      .option('--group <name>', 'only hooks in any of these groups', collect)
      .option('--require-group <name>', 'only hooks in all of these groups', collect)
      // Commander would take `--no-group` for the opposite of `--group`.
      .addOption(
        Object.assign(command.createOption('--no-group <name>', 'no hook in this group'), {
          negate: false,
          attributeName: () => 'excludeGroup',
        }).argParser(collect),
      )
  );
}

export function selectionOf(hooks: string[], flags: SelectionFlags): StepSelection {
  const { skip, group, requireGroup, excludeGroup } = flags;
  return { hooks, skip, groups: group, requireGroups: requireGroup, excludeGroups: excludeGroup };
}
