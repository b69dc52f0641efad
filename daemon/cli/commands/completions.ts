import { Argument, Option, type Command } from 'commander';
import { completeWords, type BuildProgram } from '../completion/complete.js';
import { SCRIPTS } from '../completion/scripts.js';
import type { Session } from '../session.js';

export function define(command: Command, session: Session, buildProgram: BuildProgram): void {
  command
    .addArgument(
      new Argument('<shell>', 'the shell to print a script for').choices(Object.keys(SCRIPTS)),
    )
    // How the scripts call back: the command line up to the cursor.
    .addOption(new Option('--line <text>').hideHelp())
    .addHelpText('after', '\nFor bash, add this to ~/.bashrc: eval "$(hookd completions bash)"')
    .action(async (shell: keyof typeof SCRIPTS, { line }: { line?: string }) => {
      if (line === undefined) return session.print(SCRIPTS[shell]);
      for (const word of await completeWords(session, buildProgram, line.split(/\s+/).slice(1))) {
        session.print(word);
      }
    });
}
