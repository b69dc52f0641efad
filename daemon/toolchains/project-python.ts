// Which Python `python3` is in a project's folder.

import fs from 'node:fs';
import path from 'node:path';
import { ensureEntry, entryKey, entryPath, readEntry } from '../store/entries.js';
import { homeFolder } from '../store/folders.js';
import type { RunContext } from '../system/context.js';
import { HookdError } from '../system/errors.js';
import { findExecutable, isExecutable } from '../system/executables.js';
import { stampOf, statOrNothing } from '../system/inputs.js';
import { upwardsFrom } from '../system/paths.js';
import { reading, textIfReadable } from '../system/reading.js';
import { readPins } from './pins.js';
import { isShim } from './probe.js';
import { runInstaller } from './run-installer.js';
import { toolFacts } from './tools.js';

type Project = RunContext & { repo?: { root: string } };

/** With none, there was no such Python. */
interface Answer {
  executable?: string;
}

/** What version managers go by, in the folder and in those above it. */
const VERSION_FILES =
  `.python-version .tool-versions mise.toml .mise.toml mise.local.toml .mise.local.toml
  .config/mise.toml .config/mise/config.toml .prototools`.split(/\s+/);
const VARIABLES = /^(PYENV_(VERSION|ROOT|DIR)|(ASDF|MISE|PROTO)_PYTHON_VERSION|MISE_ENV)$/;

/** Its real path. Where that takes a process to learn, it is known once `askProjectPython` has run. */
export function projectPython(context: Project): string | undefined {
  const { program, answer } = questionOf(context);
  const entry = answer === undefined ? undefined : readEntry<Answer>(answer);
  if (entry?.data.executable && isExecutable(entry.data.executable)) return entry.data.executable;
  return program && !standsForAnother(program) ? fs.realpathSync(program) : undefined;
}

/** Starts no process while nothing has changed that a version manager chooses by. */
export async function askProjectPython(context: Project): Promise<void> {
  const { program, pinned, answer } = questionOf(context);
  if (answer === undefined) return;
  await ensureEntry<Answer>(context, {
    path: answer,
    title: "the version of the project's Python",
    // A pinned version that is missing may be installed at any time.
    isUsable: ({ data }) => (data.executable ? isExecutable(data.executable) : !pinned),
    async build(building) {
      try {
        const found = pinned
          ? await findPinned(building, pinned)
          : await ask(building, program ?? '');
        return found && isExecutable(found) ? { executable: fs.realpathSync(found) } : {};
      } catch (error) {
        if (!(error instanceof HookdError)) throw error;
        const message = `Hooks do not get the project's Python: ${error.message}`;
        if (!pinned) building.notify({ level: 'warning', message });
        return {};
      }
    },
  });
}

/**
 * Where no version manager is on PATH, as in a git client, hookd reads .python-version itself, as
 * it does for hooks that need no environment. `answer` is the entry for what has to be found out.
 */
function questionOf(context: Project): { program?: string; pinned?: string; answer?: string } {
  const { cwd, env, repo } = context;
  const program = findExecutable(context, 'python3');
  if (program && standsForAnother(program)) {
    return { program, answer: answerPath(context, program) };
  }
  const isChosenByHand = env.VIRTUAL_ENV || env.CONDA_PREFIX;
  const pins =
    repo && !isChosenByHand ? readPins({ env, repo }, path.relative(repo.root, cwd)).pins : [];
  const pinned = pins.find(({ tool }) => tool === 'python')?.version;
  const key = entryKey('project-python', [program, pinned]);
  return { program, pinned, answer: pinned && entryPath(context, 'probes', key) };
}

async function findPinned(context: RunContext, version: string): Promise<string | undefined> {
  const { findTool } = await import('./resolve.js');
  return version.includes('/')
    ? undefined
    : (await findTool(context, 'python', version))?.executable;
}

async function ask(context: RunContext, program: string): Promise<string | undefined> {
  const env = { ...context.env, MISE_OFFLINE: '1' };
  const output = await runInstaller({ ...context, env }, [
    program,
    ...(toolFacts('python').probe ?? []),
  ]);
  return output.split('\n')[1];
}

/** A shim, any other script, or a virtual environment's own copy stands for another program. */
function standsForAnother(program: string): boolean {
  const real = fs.realpathSync(program);
  return (
    isShim(program) ||
    statOrNothing(path.join(real, '../../pyvenv.cfg')) !== undefined ||
    reading(real, (read) => read(0, 2).toString()) === '#!'
  );
}

function answerPath({ cwd, env }: RunContext, program: string): string {
  const home = homeFolder(env);
  // A manager's shims are beside its global choice, and beside the versions that it has installed.
  const manager = path.resolve(program, '../..');
  const files = [...upwardsFrom(cwd), home].flatMap((folder) =>
    VERSION_FILES.map((name) => path.join(folder, name)),
  );
  const identity = [
    program,
    [...files, path.join(manager, 'version')].map((file) => textIfReadable(file)).filter(Boolean),
    [program, path.join(manager, 'versions'), path.join(manager, 'installs/python')].map((file) =>
      stampOf(statOrNothing(file)),
    ),
    Object.entries(env)
      .filter(([name]) => VARIABLES.test(name))
      .sort(),
  ];
  return entryPath({ env }, 'probes', entryKey('project-python', identity));
}
