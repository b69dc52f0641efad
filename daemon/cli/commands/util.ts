import path from 'node:path';
import type { Command } from 'commander';
import { BUILTIN_IDS, describeBuiltin } from '../../builtins/catalog.js';
import { BUILTINS } from '../../builtins/table.js';
import { nameFrom } from '../../config/file-name.js';
import { yamlConfigIn } from '../../config/formats.js';
import { tagsOf } from '../../files/tags.js';
import { HookdError } from '../../system/errors.js';
import type { BuildProgram } from '../completion/complete.js';
import { addOutputFormat, wantsJson, type FormatFlags } from '../output-format.js';
import type { Session } from '../session.js';
import { define as defineCompletions } from './completions.js';
import { define as defineTemplate } from './init-templatedir.js';

export function define(command: Command, session: Session, buildProgram: BuildProgram): void {
  addOutputFormat(command.command('identify'))
    .description('show the type tags of files')
    .argument('[paths...]')
    .action((paths: string[], flags: FormatFlags) => identify(session, paths, flags));
  addOutputFormat(command.command('list-builtins'))
    .description('list the hooks of `repo: builtin`')
    .action((flags: FormatFlags) => listBuiltins(session, flags));
  command
    .command('yaml-to-toml')
    .description('convert a .pre-commit-config.yaml to prek.toml')
    .argument('[config]')
    .option('-o, --output <file>', 'where to write it (default: beside the original)')
    .option('--force', 'replace a file that is there')
    .action((file: string | undefined, flags: ConvertFlags) => convert(session, file, flags));
  const template = command.command('init-template-dir').alias('init-templatedir');
  defineTemplate(template.description('the same as `hookd init-templatedir`'), session);
  const completion = command.command('generate-shell-completion');
  defineCompletions(
    completion.description('the same as `hookd completions`'),
    session,
    buildProgram,
  );
}

function identify(session: Session, paths: readonly string[], flags: FormatFlags): void {
  const found = paths.flatMap((file) => {
    const tags = tagsOf(path.resolve(session.cwd, file));
    if (!tags) session.fail(new HookdError(`${file} does not exist.`));
    return tags ? { path: file, tags: [...tags].sort() } : [];
  });
  if (wantsJson(flags)) return session.printJson(found);
  for (const { path: file, tags } of found) session.print(`${file}: ${tags.join(', ')}`);
}

function listBuiltins(session: Session, flags: FormatFlags): void {
  const hooks = BUILTIN_IDS.flatMap((id) => describeBuiltin(id) ?? []);
  if (wantsJson(flags)) {
    return session.printJson(hooks.map(({ id, name, description }) => ({ id, name, description })));
  }
  for (const { id, name, description } of hooks) {
    session.print(`${id}\n  ${description ?? name}`);
    const options = BUILTINS.get(id)?.options ?? [];
    const spelled = options.map(({ names, value }) => names.join('|') + (value ? ' VALUE' : ''));
    if (spelled.length > 0) session.print(`  flags: ${spelled.join(', ')}`);
  }
}

interface ConvertFlags {
  output?: string;
  force?: boolean;
}

async function convert(
  session: Session,
  given: string | undefined,
  flags: ConvertFlags,
): Promise<void> {
  const file = given ? path.resolve(session.cwd, given) : yamlConfigIn(session.cwd);
  const output = path.resolve(
    session.cwd,
    flags.output ?? path.join(path.dirname(file), 'prek.toml'),
  );
  const { convertToToml } = await import('../../config/maintain/to-toml.js');
  await convertToToml(session.context, file, output, flags.force ?? false);
  session.print(`Converted ${nameFrom(session.cwd, file)} to ${nameFrom(session.cwd, output)}.`);
}
