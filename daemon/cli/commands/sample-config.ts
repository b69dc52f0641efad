import path from 'node:path';
import { Option, type Command } from 'commander';
import { createFile } from '../../config/document/edit.js';
import { SAMPLES } from '../../config/maintain/samples.js';
import type { Session } from '../session.js';

export function define(command: Command, session: Session): void {
  command
    .option('-f, --file [file]', 'write it to a file')
    .addOption(new Option('--format <format>', 'its syntax').choices(Object.keys(SAMPLES)))
    .action(({ file, format }: { file?: string | true; format?: keyof typeof SAMPLES }) => {
      const sample = SAMPLES[format ?? (String(file).endsWith('.toml') ? 'toml' : 'yaml')];
      if (file === undefined) return session.print(sample.text.trimEnd());
      const name = file === true ? sample.file : file;
      createFile(path.resolve(session.cwd, name), sample.text);
      session.print(`Wrote ${name}.`);
    });
}
