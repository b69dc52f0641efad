import path from 'node:path';
import type { FileIdentity, Hook } from '../../../api-schema/files.js';
import type { Step } from '../../config/model.js';
import { quoteWord } from '../../runners/shell-words.js';
import { passesRule } from '../../files/filter.js';
import { tagsOf, tagsOfContent } from '../../files/tags.js';
import type { RepoContext } from '../../git/repository.js';
import { programsOf, wordsOf } from '../plan/job.js';
import { selectByName } from '../plan/select-files.js';
import type { Services } from '../services.js';
import { stepsOf } from './locate.js';

export function describeStep(step: Step): Hook {
  const { id, name, description, project, events } = step;
  const [program] = programsOf(step);
  return {
    id,
    name,
    description,
    project,
    events: [...events],
    command: program && wordsOf(program).map(quoteWord).join(' '),
  };
}

/** A file's type tags, and for each step whether it would get the file, and why. */
export async function identifyFile(
  context: RepoContext,
  { pool }: Services,
  file: string,
): Promise<FileIdentity> {
  const tags =
    tagsOf(path.join(context.repo.root, file)) ??
    tagsOfContent(file, { executable: false, content: Buffer.alloc(0) });
  const { steps } = await stepsOf(context, '*');
  // Refuses a pattern that never ends, so that those below are safe to run on this thread.
  await selectByName(steps, [file], pool, context.signal);
  const hooks = steps.map((step) => {
    const objection = objectionTo(step, file, tags);
    return {
      id: step.id,
      project: step.project,
      matches: !objection,
      reason: objection ?? 'its patterns and types all accept the file',
    };
  });
  return { tags: [...tags].sort(), hooks };
}

function objectionTo(
  { dir, filter, skip }: Step,
  file: string,
  tags: ReadonlySet<string>,
): string | undefined {
  if (skip !== undefined) return `it is skipped${skip && `: ${skip}`}`;
  if (dir !== '' && !file.startsWith(`${dir}/`)) return `the file is not below ${dir}/`;
  const name = dir === '' ? file : file.slice(dir.length + 1);
  for (const { include, exclude, prefix } of filter.rules) {
    if (!passesRule({ include, prefix }, name)) {
      return `the name does not match ${include?.map(({ text }) => text).join(' or ')}`;
    }
    const excluder = exclude?.find((pattern) => !passesRule({ exclude: [pattern], prefix }, name));
    if (excluder) return `the name is excluded by ${excluder.text}`;
  }
  const lacking = filter.types.find((tag) => !tags.has(tag));
  const unwanted = filter.excludeTypes.find((tag) => tags.has(tag));
  if (lacking) return `the file lacks the type ${lacking}`;
  if (filter.typesOr.length > 0 && !filter.typesOr.some((tag) => tags.has(tag))) {
    return `the file has none of the types ${filter.typesOr.join(', ')}`;
  }
  return unwanted && `the type ${unwanted} is excluded`;
}
