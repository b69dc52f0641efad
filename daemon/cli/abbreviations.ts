import type { Command } from 'commander';

/** pre-commit's commands, where the start of a flag will do, as in `run --all`. */
const ABBREVIATING = [
  'run',
  'try-repo',
  'install',
  'uninstall',
  'install-hooks',
  'autoupdate',
  'init-templatedir',
];

/** The arguments, with each flag written out that only one of the command's flags starts with. */
export function withFullFlags(program: Command, args: readonly string[]): string[] {
  const start = args.findIndex((word) => program.commands.some((each) => each.name() === word));
  const command = program.commands.find((each) => each.name() === args[start]);
  if (!command || !ABBREVIATING.includes(command.name())) return [...args];
  const flags = command.options.flatMap(({ long }) => long ?? []);
  const end = args.includes('--') ? args.indexOf('--') : args.length;
  return args.map((word, index) => {
    const [typed] = /^--[^=]+/.exec(word) ?? [];
    if (!typed || index < start || index > end || flags.includes(typed)) return word;
    const [only, other] = flags.filter((flag) => flag.startsWith(typed));
    return only && !other ? only + word.slice(typed.length) : word;
  });
}
