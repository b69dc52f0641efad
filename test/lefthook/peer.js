import path from 'node:path';
import { SideBySide } from '../support/side-by-side.js';
import { nodeTools } from '../support/tools.js';

const modules = await nodeTools(['lefthook@2.2.4']);

export const SCHEMA = path.join(modules, 'lefthook/schema.json');

export function besideLefthook(t) {
  return new SideBySide(t, {
    bin: path.join(modules, `lefthook-${process.platform}-${process.arch}/bin`),
    install(repo) {
      const { code, output } = repo.run(['lefthook', 'install']);
      if (code !== 0) throw new Error(output);
    },
  });
}

export function config(value, name = 'lefthook.yml') {
  return { [name]: `${JSON.stringify(value, null, 2)}\n` };
}

export function preCommit(jobs, hook = {}, top = {}) {
  return config({ ...top, 'pre-commit': { ...hook, jobs } });
}
