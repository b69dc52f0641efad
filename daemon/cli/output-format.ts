import { Option, type Command } from 'commander';

export interface FormatFlags {
  json?: boolean;
  outputFormat?: string;
}

/** `--json`, and prek's spelling of it. */
export function addOutputFormat(command: Command): Command {
  return command
    .option('--json', 'print JSON')
    .addOption(new Option('--output-format <format>').choices(['text', 'json']).hideHelp());
}

export function wantsJson(flags: FormatFlags): boolean {
  return flags.json === true || flags.outputFormat === 'json';
}
