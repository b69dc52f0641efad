import { enterRepository } from '../../dist/daemon/git/repository.js';
import { prepareEnvironment } from '../../dist/daemon/languages/index.js';

export const specOf = (fields) => ({ version: 'default', dependencies: [], ...fields });

/** A new hook repository, as a spec's `source`. */
export function sourceOf(sandbox, name, files) {
  return { url: sandbox.repo(files, { name }).dir, rev: 'main' };
}

export function contextOf(project, env = {}) {
  return enterRepository(project.context({ env: { ...project.sandbox.env, ...env } }));
}

/** Prepare a hook and run it: `{code, output, argv, folder, notices}`. */
export async function runHook(project, { entry, args = [], env, passed, ...fields }) {
  const context = await contextOf(project, env);
  const { folder, activate, command } = await prepareEnvironment(context, specOf(fields));
  const active = activate(context.env);
  const { argv } = await command({ ...context, env: active }, entry, args, passed);
  const removed = Object.keys(context.env).map((name) => [name, undefined]);
  const result = project.run(argv, { env: { ...Object.fromEntries(removed), ...active } });
  return { ...result, argv, folder, env: active, notices: context.notices.map((n) => n.message) };
}
