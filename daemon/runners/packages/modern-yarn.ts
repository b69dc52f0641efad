// Yarn 2 and later run scripts in a shell of their own, which no setting replaces. They can be
// asked only for their variables, and a script is followed only where `sh` would read it alike.

import fs from 'node:fs';
import path from 'node:path';
import type { EnvironmentPatch, RunContext } from '../../system/context.js';
import { findExecutable, prependPath } from '../../system/executables.js';
import { outlineOf } from '../shell-syntax.js';
import { quoteWord } from '../shell-words.js';
import type { Refusal } from '../warm/launch.js';
import { binFolders, type Package } from './manifest.js';
import { recordProgram, type RecordedCall } from './record.js';
import type { ManagerCall } from './words.js';

/** Words, quotes without anything that expands in them, and `&&`. */
const PLAIN_SCRIPT = /^(?:[\w@%+=:,./ -]|&&|'[^']*'|"[^"$`\\]*")*$/;

export async function recordModernYarn(
  context: RunContext,
  call: ManagerCall,
  { folder, script }: Pick<Package, 'folder'> & { script: string | undefined },
  terminal: boolean,
): Promise<RecordedCall[] | Refusal> {
  const names = outlineOf(script ?? '')?.commands.map(({ words }) => words[0]?.value);
  // `run` is a command that exists only inside Yarn.
  if (!PLAIN_SCRIPT.test(script ?? '') || !names || names.includes('run')) {
    return { reason: `the script ${call.name} needs Yarn's own shell: quote its globs` };
  }
  const recorded = await recordProgram(context, call, terminal);
  if ('reason' in recorded) return recorded;
  return recorded.map(({ cwd, variables, line }) => {
    const lasting = { ...variables, ...withoutTemporaryFolder(context, call, cwd, variables) };
    if (script === undefined) return { cwd, variables: lasting, line };
    return {
      cwd: folder,
      variables: { ...lasting, npm_lifecycle_event: call.name },
      line: [script, ...call.args.map(quoteWord)].join(' '),
    };
  });
}

/** Yarn makes a folder of commands for each call, and removes it afterwards. */
function withoutTemporaryFolder(
  context: RunContext,
  { prefix }: ManagerCall,
  cwd: string,
  { PROJECT_CWD = cwd }: EnvironmentPatch,
): EnvironmentPatch {
  const bins = binFolders(cwd).filter((each) => each.startsWith(PROJECT_CWD + path.sep));
  const [yarn, node] = [prefix[0] ?? '', 'node'].map((name) => findExecutable(context, name));
  return {
    BERRY_BIN_FOLDER: undefined,
    PATH: prependPath(context.env, ...bins),
    npm_execpath: yarn && fs.realpathSync(yarn),
    npm_node_execpath: node && fs.realpathSync(node),
  };
}
