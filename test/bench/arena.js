// One repository per tool, alike but for the hook config.
import fs from 'node:fs';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { call } from '../support/rpc.js';
import { CLI, Sandbox, waitFor } from '../support/sandbox.js';
import { nodeTools, pythonTools } from '../support/tools.js';
import { background, filesOf } from './content.js';
import { expect, timed } from './measure.js';
import { PYTHON_TOOLS, WEB_TOOLS } from './workloads.js';

export const NO_HOOKS = 'no hooks';

const INSTALLERS = {
  hookd: (repo) => repo.install().run([process.execPath, CLI, 'install-hooks']),
  prek: (repo) => repo.run(['prek', 'install']),
  'pre-commit': (repo) => repo.run(['pre-commit', 'install']),
  lefthook: (repo) => repo.run(['lefthook', 'install']),
  'lint-staged': (repo) =>
    repo
      .write({ '.git/hooks/pre-commit': '#!/bin/sh\nexec node_modules/.bin/lint-staged\n' })
      .run(['true']),
};

export class Arena {
  repos = new Map();
  #seed = 0;

  /** `configs` is by tool. What follows a comma in a name only tells its variants apart. */
  static async open(workload, configs = workload.configs) {
    const platform = `lefthook-${process.platform}-${process.arch}`;
    const folders = [
      await pythonTools(),
      ...(workload.python ? [await pythonTools(PYTHON_TOOLS)] : []),
      // The binary itself, without its Node wrapper.
      path.join(await nodeTools(['lefthook@2.2.4']), platform, 'bin'),
    ];
    const arena = new Arena();
    arena.workload = workload;
    arena.sandbox = new Sandbox(undefined, { PATH: [...folders, process.env.PATH].join(':') });
    try {
      await arena.#build({ [NO_HOOKS]: {}, ...configs });
    } catch (error) {
      await arena.close();
      throw error;
    }
    return arena;
  }

  /** Stage new content, and time its commit. */
  commit(tool, env) {
    const repo = this.repos.get(tool);
    const files = filesOf(this.workload.staged, ++this.#seed);
    repo.stage(files);
    for (const name of Object.keys(files).slice(0, this.workload.partlyStaged ?? 0)) {
      fs.appendFileSync(repo.path(name), 'An unstaged line.\n');
    }
    const { result, ms } = timed(() => repo.run(['git', 'commit', '-qm', 'change'], { env }));
    expect(result, 0, `${tool}'s commit`);
    return ms;
  }

  /** So that one tool's work in the background does not count against another. */
  async settle() {
    await sleep(1200);
    await waitFor(async () =>
      (await call(this.sandbox, 'daemon.status')).repositories.every(
        (r) => r.warming.state !== 'warming',
      ),
    );
  }

  close() {
    return this.sandbox.dispose();
  }

  async #build(configs) {
    const { tracked, files, node, bad, staged } = this.workload;
    const origin = this.sandbox.repo(undefined, { name: 'origin' });
    origin.write({
      ...background(tracked - staged.length),
      ...filesOf(staged, 0),
      ...files,
      '.gitignore': 'node_modules\n',
    });
    origin.git('add', '-A');
    origin.git('commit', '-qm', 'first');
    origin.git('repack', '-adq');
    for (const [tool, config] of Object.entries(configs)) {
      const repo = this.sandbox.folder(`for-${tool.replace(/\W+/g, '-')}`);
      repo.git('clone', '-q', origin.dir, '.');
      if (node) fs.symlinkSync(await nodeTools(WEB_TOOLS), repo.path('node_modules'));
      this.repos.set(tool, repo);
      if (tool === NO_HOOKS) continue;
      repo.stage(config).commit();
      expect(INSTALLERS[tool.split(',')[0]](repo), 0, `installing ${tool}`);
      expect(repo.stage(bad).commit(), 1, `${tool}'s commit of a bad file`);
      repo.git('reset', '-q', '--hard');
    }
    // Git reads every file that is as new as the index, which real repositories seldom have.
    await sleep(1100);
    for (const repo of this.repos.values()) {
      repo.git('update-index', '-q', '--really-refresh', '--force-write-index');
    }
  }
}
