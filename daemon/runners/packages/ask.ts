import path from 'node:path';
import { LRUCache } from 'lru-cache';
import type { RunContext } from '../../system/context.js';
import { isExecutable } from '../../system/executables.js';
import { isRealWrapper } from '../tools/identity/index.js';
import { declaresCommand } from '../tools/identity/npm.js';
import type { Refusal } from '../warm/launch.js';
import { binFolders, nearestPackage, usesPlugAndPlay } from './manifest.js';
import { recordModernYarn } from './modern-yarn.js';
import {
  OVERWRITTEN,
  recordProgram,
  recordScripts,
  takesShell,
  type RecordedCall,
} from './record.js';
import { MANAGER_VARIABLES, readSettings, type Settings } from './settings.js';
import type { ManagerCall } from './words.js';

type Answer = RecordedCall[] | Refusal;

/** What package managers would run. Each is asked once, and again when its settings change. */
export class PackageManagers {
  readonly #answers = new LRUCache<string, { settings: Settings; value: Promise<unknown> }>({
    max: 256,
  });

  async ask(context: RunContext, call: ManagerCall, terminal: boolean): Promise<Answer> {
    const { manager, prefix, name, args, runs } = call;
    const [program = ''] = prefix;
    if (manager === 'bun') return { reason: 'Bun starts it: name the tool itself, or use npx' };
    if (!isRealWrapper(context, program)) {
      return { reason: `${program} is not the real ${manager}` };
    }
    if (usesPlugAndPlay(context.cwd)) return { reason: "Yarn's Plug'n'Play has to start it" };
    const found = nearestPackage(context.cwd);
    const given = runs === 'program' ? undefined : found?.scripts[name];
    const script = typeof given === 'string' ? given : undefined;
    if (!found || (script === undefined && runs === 'script')) {
      return { reason: `package.json has no script ${name}` };
    }
    if (script === undefined && !isInstalled(context.cwd, name)) {
      return { reason: `${name} is not installed in the project, so ${program} has to find it` };
    }

    const question = [prefix, name, args, script === undefined, terminal];
    return this.#remember(context, call, question, async ({ hasOwnShell }) => {
      if (hasOwnShell) return { reason: `${manager} is set to run scripts in another shell` };
      if (manager === 'pnpm' && script === undefined) return recordProgram(context, call, terminal);
      const isAskable =
        manager === 'npm' ||
        (await this.#remember(context, call, program, () => takesShell(context, program)));
      if (!isAskable && manager === 'yarn') {
        return recordModernYarn(context, call, { folder: found.folder, script }, terminal);
      }
      // `yarn exec` is the one form of Yarn 1 that starts no shell.
      if (!isAskable || (manager === 'yarn' && runs === 'program')) {
        return { reason: `\`${prefix.join(' ')}\` cannot be followed: name the tool itself` };
      }
      return recordScripts(context, call, terminal);
    });
  }

  async #remember<Value>(
    context: RunContext,
    call: ManagerCall,
    question: unknown,
    find: (settings: Settings) => Promise<Value>,
  ): Promise<Value> {
    const { cwd, env } = context;
    const variables = Object.entries(env).filter(
      ([name]) => MANAGER_VARIABLES.test(name) && !OVERWRITTEN.test(name),
    );
    const key = JSON.stringify([cwd, question, variables.sort()]);
    const known = this.#answers.get(key);
    const holds = ({ inputs, referred }: Settings): boolean =>
      referred.every(([name, value]) => env[name] === value) && inputs.unchanged();
    if (known && holds(known.settings)) {
      // Whoever asked first may have been cancelled.
      const value = await known.value.catch(() => undefined);
      if (value !== undefined) return value as Value;
    }
    const settings = readSettings(context, call);
    const value = find(settings);
    this.#answers.set(key, { settings, value });
    return value;
  }
}

/** Otherwise npx would download it, or install the project itself. */
function isInstalled(cwd: string, name: string): boolean {
  if (name.includes('/') || declaresCommand(cwd, name)) return false;
  return binFolders(cwd).some((folder) => isExecutable(path.join(folder, name)));
}
