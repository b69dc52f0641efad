import path from 'node:path';
import { HookdError } from '../../system/errors.js';
import { spawn } from '../../system/process/spawn.js';
import { runInstaller } from '../../toolchains/run-installer.js';
import { containerEngine, containerRun } from '../containers.js';
import type { Language } from '../language.js';

export const docker: Language = {
  takesDependencies: false,
  bin: [],
  async install(it) {
    if (!it.source) {
      throw new HookdError('a `docker` hook is built from the Dockerfile of a hook repository.', {
        remedy: 'For a local hook, use `language: docker_image`.',
      });
    }
    await it.run([...build(containerEngine(it.context), it.folder), '--pull', '.']);
  },
  async command(invocation) {
    const { context, folder, source = folder, entry, args } = invocation;
    const engine = containerEngine(context);
    // Images are pruned without hookd hearing of it.
    if ((await spawn(context, [engine, 'image', 'inspect', tagOf(folder)])).exitCode !== 0) {
      await runInstaller({ ...context, cwd: source }, [...build(engine, folder), '.']);
    }
    const [program = '', ...rest] = entry;
    return [
      ...(await containerRun(invocation)),
      '--entrypoint',
      program,
      tagOf(folder),
      ...rest,
      ...args,
    ];
  },
};

function build(engine: string, folder: string): string[] {
  return [engine, 'build', '--tag', tagOf(folder), '--label', 'hookd'];
}

function tagOf(folder: string): string {
  return `hookd-${path.basename(path.dirname(folder))}`;
}
