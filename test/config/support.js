import path from 'node:path';
import { loadConfig } from '../../dist/daemon/config/load.js';
import { enterRepository } from '../../dist/daemon/git/repository.js';
import { Sandbox } from '../support/sandbox.js';
import { pythonTools } from '../support/tools.js';

export const CONFIG = '.pre-commit-config.yaml';
export const MANIFEST = '.pre-commit-hooks.yaml';

/** A repository's config and its plan for one event, as the engine gets them. */
export async function planOf(repo, { event = 'pre-commit', details = {}, env, path } = {}) {
  const context = await enterRepository(repo.context({ env: { ...repo.sandbox.env, ...env } }));
  const config = await loadConfig(context, { path });
  return { context, config, ...(await config?.plan(context, { event, args: [], details })) };
}

/** Each step as `id<those it comes after`, with its project if it has one. */
export function orderOf(steps) {
  const label = ({ project, id }) => (project ? `${project}:${id}` : id);
  const named = (key) => label(steps.find((step) => step.key === key));
  return steps.map((step) => `${label(step)}<${step.after.map(named)}`);
}

/** The message and remedy of the expected error that `promise` ends in. */
export async function refusal(promise) {
  const error = await promise.then(
    () => new Error('It was accepted.'),
    (error) => error,
  );
  if (!('remedy' in error)) throw error;
  return `${error.message} | ${error.remedy}`;
}

/** A local hook that prints its arguments. */
export function echo(id, fields) {
  return { id, entry: 'echo', ...fields };
}

/** A manifest of hooks that print their arguments, unless they say otherwise. */
export function manifestOf(...hooks) {
  const complete = hooks.map((h) => ({ name: h.id, entry: 'echo', language: 'system', ...h }));
  return { [MANIFEST]: JSON.stringify(complete, null, 2) };
}

/** A sandbox with the real pre-commit and prek on its PATH. */
export async function sandboxWithPeers(t) {
  const PATH = [await pythonTools(), process.env.PATH].join(path.delimiter);
  return new Sandbox(t, { PATH, HOOKD_NO_DAEMON: '1' });
}
