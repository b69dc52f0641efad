import { isUtf8 } from 'node:buffer';
import fs from 'node:fs';
import path from 'node:path';
import type { Diagnostic, FileCheck } from '../../../api-schema/files.js';
import type { BuiltinAction, Step } from '../../config/model.js';
import { passesTypes } from '../../files/filter.js';
import { tagsOfContent } from '../../files/tags.js';
import type { RepoContext } from '../../git/repository.js';
import { explainError, HookdError, isExpected } from '../../system/errors.js';
import { statOrNothing } from '../../system/inputs.js';
import { LIMITS } from '../../system/limits.js';
import { stepContext } from '../plan/job.js';
import { allowCodeLoading } from '../plan/code-loading.js';
import { selectByName } from '../plan/select-files.js';
import type { Services } from '../services.js';
import { stepsOf } from './locate.js';
import { judgeOfProgram, type Target } from './programs.js';
import { complaintAboutFailure, complaintAboutFix, type Judge, type Verdict } from './verdict.js';

/** What a commit would say of `file`, named from the root, if it held `text`. Writes nothing. */
export async function checkFile(
  context: RepoContext,
  services: Services,
  file: string,
  text: string | undefined,
  findUntrusted: () => Promise<string[]>,
): Promise<FileCheck> {
  const { content, saved, executable } = readContent(path.join(context.repo.root, file), text);
  let asked: Promise<string[]> | undefined;
  const untrusted = (): Promise<string[]> => (asked ??= findUntrusted());
  const isTrusted = async (): Promise<boolean> => (await untrusted()).length === 0;
  const { codeLoading, revoke } = allowCodeLoading(services, isTrusted);
  const { steps } = await stepsOf(context, 'pre-commit', codeLoading).finally(revoke);

  const tags = tagsOfContent(file, { executable, content });
  const wanting = steps.filter(
    (step) => step.skip === undefined && !step.nested?.length && passesTypes(step.filter, tags),
  );
  const matches = await selectByName(wanting, [file], services.pool, context.signal);
  const judges: [Step, Judge][] = [];
  const skipped: FileCheck['skipped'] = [];
  for (const [index, step] of wanting.entries()) {
    const [name] = matches[index] ?? [];
    if (name === undefined) continue;
    const target = { step, file: name, saved };
    const judge =
      step.action.kind === 'builtin'
        ? judgeOfBuiltin(context, services, target, step.action)
        : await judgeOfProgram(context, services, target, isTrusted).catch(
            (error: unknown): Judge =>
              () =>
                Promise.reject(error),
          );
    if (typeof judge === 'string') skipped.push({ hook: step.id, reason: judge });
    else {
      judges.push([
        step,
        (bytes) => judge(bytes).catch((error: unknown) => troubleAsVerdict(context, error)),
      ]);
    }
  }
  return { ...(await combine(judges, content)), skipped, untrusted: (await asked) ?? [] };
}

/** Each step judges the content as it is, so that its lines are the editor's. Fixes build on each other. */
async function combine(
  judges: readonly [Step, Judge][],
  content: Buffer,
): Promise<Pick<FileCheck, 'diagnostics' | 'fixed'>> {
  const verdicts = await Promise.all(judges.map(([, judge]) => judge(content)));
  const diagnostics: Diagnostic[] = [];
  let fixed = content;
  for (const [index, [step, judge]] of judges.entries()) {
    const verdict = verdicts[index] as Verdict;
    for (const { message, line, column, warning } of verdict.complaints) {
      diagnostics.push({
        hook: step.id,
        message,
        line,
        column,
        severity: warning || step.warnOnly ? 'warning' : 'error',
      });
    }
    if (verdict.fixed) {
      fixed = fixed === content ? verdict.fixed : ((await judge(fixed)).fixed ?? fixed);
    }
  }
  return {
    diagnostics,
    ...(!fixed.equals(content) && isUtf8(fixed) && { fixed: fixed.toString() }),
  };
}

function judgeOfBuiltin(
  base: RepoContext,
  { pool }: Services,
  { step, file }: Target,
  { id, args }: BuiltinAction,
): Judge {
  const { cwd, env, umask, repo, indexFile, signal } = stepContext(base, step);
  return async (content) => {
    const request = {
      id,
      args,
      context: { cwd, env, umask, repo, indexFile },
      files: [{ path: file, content }],
      standIn: false,
    };
    const { exitCode, output, diagnostics, fixes } = await pool.run('runBuiltin', request, signal);
    const fix = fixes.find((candidate) => candidate.path === file);
    const fixed = fix && Buffer.from(fix.after);
    const complaints = diagnostics.filter((diagnostic) => diagnostic.path === file);
    if (complaints.length > 0 || (!fixed && exitCode === 0)) return { complaints, fixed };
    if (fixed) return { complaints: [complaintAboutFix(step.name, content, fixed)], fixed };
    // Exit code 1 with nothing about this file is about the repository, such as its branch.
    return {
      complaints:
        exitCode === 1 ? [] : [complaintAboutFailure(step.name, Buffer.from(output).toString())],
    };
  };
}

/** One hook that cannot run should not silence the others. */
function troubleAsVerdict({ signal }: RepoContext, error: unknown): Verdict {
  if (signal.aborted || !isExpected(error)) throw error;
  return { complaints: [{ message: explainError(error) }] };
}

function readContent(
  file: string,
  text: string | undefined,
): { content: Buffer; saved: boolean; executable: boolean } {
  const stat = statOrNothing(file);
  const onDisk =
    stat?.isFile() && stat.size <= LIMITS.requestBytes ? fs.readFileSync(file) : undefined;
  const content = text === undefined ? onDisk : Buffer.from(text);
  if (!content) {
    throw new HookdError(`${file} is not a file of at most ${LIMITS.requestBytes} bytes.`, {
      remedy: 'Give its `content`, or use `hooks.run`.',
    });
  }
  return {
    content,
    saved: onDisk?.equals(content) ?? false,
    executable: Boolean((stat?.mode ?? 0) & 0o100),
  };
}
