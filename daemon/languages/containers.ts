import fs from 'node:fs';
import path from 'node:path';
import { isEnabled, type RunContext } from '../system/context.js';
import { spawn } from '../system/process/spawn.js';
import { requireProgram } from './installation.js';
import type { Invocation } from './language.js';

const ENGINES = ['docker', 'podman', 'container'];

export function containerEngine(context: RunContext): string {
  const chosen = context.env.PREK_CONTAINER_RUNTIME?.toLowerCase() ?? '';
  if (ENGINES.includes(chosen)) return requireProgram(context, chosen, [chosen]);
  return requireProgram(context, 'Docker or Podman', ENGINES);
}

/** `docker run`, up to the image: the project is at /src, and new files belong to the user. */
export async function containerRun(invocation: Invocation): Promise<string[]> {
  const { context, variables = [], terminal } = invocation;
  const engine = containerEngine(context);
  // Apple's `container` has no users to map and no SELinux labels.
  const isApple = path.basename(engine) === 'container';
  const [rootless, project] = isApple
    ? [true, context.cwd]
    : await Promise.all([isRootless(context, engine), pathOnHost(context, engine)]);
  return [
    ...[engine, 'run', '--rm'],
    ...(terminal ? ['--tty'] : []),
    // Without an init process, a hook as PID 1 would not hear Ctrl-C.
    ...(isEnabled(context.env.PREK_DOCKER_NO_INIT) ? [] : ['--init']),
    // A rootless engine's root is the user already.
    ...(rootless || !process.getuid ? [] : ['--user', `${process.getuid()}:${process.getgid?.()}`]),
    ...['--volume', `${project}:/src${isApple ? '' : ':rw,Z'}`, '--workdir', '/src'],
    // By name alone, so that values stay out of the process list.
    ...variables.flatMap((name) => ['--env', name]),
  ];
}

async function isRootless(context: RunContext, engine: string): Promise<boolean> {
  const { stdout } = await spawn(context, [engine, 'system', 'info', '--format', '{{ json . }}']);
  return /"name=rootless"|"rootless":\s*true/.test(stdout.toString());
}

/** Inside a container that uses its host's engine, a volume is named by the host's path. */
async function pathOnHost(context: RunContext, engine: string): Promise<string> {
  const id = ownContainer();
  if (!id) return context.cwd;
  const { exitCode, stdout } = await spawn(context, [engine, 'inspect', id]);
  const mounts: { Source: string; Destination: string }[] =
    (exitCode === 0 && JSON.parse(stdout.toString())[0]?.Mounts) || [];
  const [mount] = mounts
    .filter(({ Destination }) => `${context.cwd}/`.startsWith(path.join(Destination, '/')))
    .sort((a, b) => b.Destination.length - a.Destination.length);
  return mount
    ? path.join(mount.Source, path.relative(mount.Destination, context.cwd))
    : context.cwd;
}

// Docker and Podman both mount /etc/hostname from a folder named after the container.
function ownContainer(): string | undefined {
  try {
    const mounts = fs.readFileSync('/proc/1/mountinfo', 'utf8');
    return /containers\/([\da-f]{64})\/(?:userdata\/)?hostname/.exec(mounts)?.[1];
  } catch {
    return undefined;
  }
}
