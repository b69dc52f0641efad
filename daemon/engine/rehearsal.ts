import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { fingerprint } from '../files/fingerprint.js';
import { trackedFiles, untrackedFiles } from '../git/files.js';
import { isToldToFix } from '../runners/tools/index.js';
import { patchEnvironment } from '../system/context.js';
import { lstatOrNothing, statOrNothing } from '../system/inputs.js';
import { foldersHolding, relativeName } from '../system/paths.js';
import { namesIn } from '../system/reading.js';
import type { Result } from './execute/action.js';
import { programsOf, stepContext, wordsOf, type Job } from './plan/job.js';
import { onlyChecks, type RoundScope } from './scope.js';

type Work = (scope: RoundScope, job: Job) => Promise<Result>;

/**
 * Do a job's work. If it must not fix the real files, or they are not checked out, it gets copies
 * in a scratch tree where all else links to the real one. Undoing fixes in the real tree instead
 * could also undo an editor's save.
 */
export async function rehearseIfDue(scope: RoundScope, job: Job, work: Work): Promise<Result> {
  const { action, onChange } = job.step;
  const checkedOut = ![...job.paths].some((file) => scope.elsewhere.has(file));
  if (!onlyChecks(scope) || (job.effect === 'reads' && checkedOut)) return work(scope, job);
  if (job.files.length > 0 && (action.kind !== 'program' || action.passFiles !== false)) {
    return rehearse(scope, job, work);
  }
  const inside = stepContext(scope.context, job.step);
  if (
    scope.request.options.mode === 'check' &&
    programsOf(job.step).some((program) => isToldToFix(inside, wordsOf(program)))
  ) {
    // It finds its own files, as `prettier --write .` does, so all of them must be copies.
    const lists = await Promise.all([trackedFiles(scope.context), untrackedFiles(scope.context)]);
    return rehearse(scope, { ...job, paths: new Set(lists.flat()) }, work);
  }
  const isFixer = job.effect === 'writes' || onChange === 'stage-given';
  return isFixer
    ? { exitCode: 0, output: Buffer.alloc(0), skip: 'it only fixes' }
    : work(scope, job);
}

async function rehearse(scope: RoundScope, job: Job, work: Work): Promise<Result> {
  const { context } = scope;
  const { root, gitDir } = context.repo;
  const sources = new Map<string, string>();
  const links = new Map<string, string>();
  for (const file of job.paths) {
    if (file.startsWith('../')) continue;
    const source = scope.elsewhere.get(file) ?? path.join(root, file);
    if (lstatOrNothing(source)?.isFile()) sources.set(file, source);
    else if (!scope.elsewhere.has(file) && statOrNothing(source)?.isFile()) {
      // A fixer writes through a link, so that has to lead to a copy too.
      const target = relativeName(root, fs.realpathSync(source));
      if (target.startsWith('../')) sources.set(file, source);
      else links.set(file, target);
    }
  }
  for (const target of links.values()) {
    sources.set(target, scope.elsewhere.get(target) ?? path.join(root, target));
  }
  const scratch = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'hookd-check-')));
  try {
    const stage = path.join(scratch, path.basename(root));
    mirror(root, stage, sources, links);
    const prints = (): string[] =>
      [...sources.keys()].map((file) => fingerprint(path.join(stage, file)));
    const before = prints();
    const env = patchEnvironment(context.env, { GIT_DIR: gitDir, GIT_WORK_TREE: root, PWD: stage });
    const result = await work(
      {
        ...scope,
        context: { ...context, cwd: stage, env, repo: { ...context.repo, root: stage } },
      },
      // A tool warmed for a scratch tree would never be used again.
      { ...job, step: { ...job.step, resident: false } },
    );
    const after = prints();
    const changed = [...sources.keys()].filter((_file, index) => after[index] !== before[index]);
    return {
      ...result,
      output: replaceText(result.output, stage, root),
      fixed: [...(result.fixed ?? []), ...changed],
    };
  } finally {
    fs.rmSync(scratch, { recursive: true, force: true });
  }
}

function mirror(
  root: string,
  stage: string,
  sources: ReadonlyMap<string, string>,
  links: ReadonlyMap<string, string>,
): void {
  const folders = foldersHolding([...sources.keys(), ...links.keys()]);
  for (const folder of folders) {
    fs.mkdirSync(path.join(stage, folder), { recursive: true });
    for (const name of namesIn(path.join(root, folder))) {
      const entry = path.posix.join(folder, name);
      if (!folders.has(entry) && !sources.has(entry)) {
        fs.symlinkSync(
          path.join(links.has(entry) ? stage : root, links.get(entry) ?? entry),
          path.join(stage, entry),
        );
      }
    }
  }
  for (const [file, source] of sources) fs.copyFileSync(source, path.join(stage, file));
}

/** Hook output need not be UTF-8. */
function replaceText(bytes: Buffer, from: string, to: string): Buffer {
  const spelled = (text: string): string => Buffer.from(text).toString('latin1');
  return Buffer.from(
    bytes.toString('latin1').replaceAll(spelled(from), () => spelled(to)),
    'latin1',
  );
}
