import type { RepoContext } from '../../git/repository.js';
import type { Environment, EnvironmentPatch } from '../../system/context.js';
import { spawn } from '../../system/process/spawn.js';

/** Set by the shell itself, and so no part of what an rc file did. */
const OF_THE_SHELL = ['_', 'SHLVL', 'PWD', 'OLDPWD'];
const MARK = '\0hookd-rc\0';

type Sourced = { patch: EnvironmentPatch } | { exitCode: number; output: string };

/** What the `rc` file does to the environment, or how it exited. `rc` is shell text: `~/.rc`. */
export async function sourceRc(
  context: RepoContext,
  rc: string,
  args: readonly string[],
): Promise<Sourced> {
  const script = `[ -f ${rc} ] && . ${rc}\nprintf '\\0hookd-rc\\0'\nexec /usr/bin/env -0`;
  const { exitCode, stdout, stderr } = await spawn(context, ['sh', '-c', script, 'sh', ...args]);
  const [printed = '', listing] = stdout.toString().split(MARK);
  const output = printed + stderr.toString();
  if (listing === undefined || exitCode !== 0) return { exitCode, output };
  if (output.trim()) context.notify({ level: 'info', message: output.trim() });

  const pairs = listing.split('\0').flatMap((pair) => {
    const [, name, value] = /^([^=]+)=(.*)$/s.exec(pair) ?? [];
    return name ? [[name, value] as const] : [];
  });
  const after = new Map(pairs);
  const changed = [...Object.keys(context.env), ...after.keys()].filter(
    (name) => after.get(name) !== context.env[name] && !OF_THE_SHELL.includes(name),
  );
  return { patch: Object.fromEntries(changed.map((name) => [name, after.get(name)])) };
}

/** A job's `env`, in which `$NAME` and `${NAME}` are the caller's variables and a boolean is a digit. */
export function expandVariables(
  variables: Readonly<Record<string, unknown>>,
  env: Environment,
): Environment {
  const expand = (value: unknown): string =>
    String(typeof value === 'boolean' ? Number(value) : (value ?? '')).replace(
      /\$(?:\{([^}]*)\}|([\d*#$@!?-]|\w+))/g,
      (_, braced?: string, bare?: string) => {
        const name = braced ?? bare ?? '';
        return Object.hasOwn(env, name) ? (env[name] as string) : '';
      },
    );
  return Object.fromEntries(
    Object.entries(variables).map(([name, value]) => [name, expand(value)]),
  );
}

export function isDisabled(env: Environment): boolean {
  return env.LEFTHOOK === '0' || env.LEFTHOOK === 'false';
}
