import fs from 'node:fs';
import path from 'node:path';
import { lstatOrNothing, statOrNothing } from '../../system/inputs.js';
import { readSized } from '../../system/reading.js';
import type { RepoContext } from '../repository.js';
import { gitSettings } from '../settings.js';
import type { StatusEntry } from '../status.js';
import { LARGEST_OBJECT, objectId, readObject } from './objects.js';

/** The id and mode of a work tree file as it is, with no filter applied. */
export interface Blob {
  id: string;
  mode: string;
  content: Buffer;
}

const CONVERTS = /\b(filter|ident|working-tree-encoding|crlf)\b/;

/** Undefined for what is large or no regular file. */
export function workTreeBlob({ repo }: RepoContext, file: string): Blob | undefined {
  const absolute = `${repo.root}/${file}`;
  const stat = lstatOrNothing(absolute);
  if (!stat?.isFile() || stat.size > LARGEST_OBJECT) return undefined;
  const content = readSized(absolute, stat.size);
  return {
    id: objectId(repo, 'blob', content),
    mode: stat.mode & 0o100 ? '100755' : '100644',
    content,
  };
}

export function workTreeId({ repo }: RepoContext, file: string): string {
  return objectId(repo, 'blob', fs.readFileSync(path.join(repo.root, file)));
}

/**
 * The staged content of files whose work tree `blob` is another. Undefined unless git surely
 * converts none of them on the way in or out, so that each does have an unstaged change.
 */
export async function unconvertedContents(
  context: RepoContext,
  files: readonly { entry: StatusEntry; blob: Blob | undefined }[],
): Promise<Map<string, Buffer> | undefined> {
  const contents = new Map<string, Buffer>();
  for (const { entry, blob } of files) {
    const comparable = blob?.mode === entry.indexMode && !blob.content.includes('\r');
    const content = comparable ? readObject(context.repo, 'blob', entry.indexId) : undefined;
    if (!content || content.includes('\r')) return undefined;
    contents.set(entry.path, content);
  }
  return (await mayConvert(context, [...contents.keys()])) ? undefined : contents;
}

async function mayConvert(context: RepoContext, files: readonly string[]): Promise<boolean> {
  const { repo, env } = context;
  const settings = await gitSettings(context);
  const setting = (key: string): string | undefined =>
    settings.get(key)?.at(-1)?.value.toLowerCase();
  // Where some files are absent, attributes come from the index.
  const unusual =
    ['core.attributesfile', 'attr.tree', 'core.sparsecheckout'].some(setting) ||
    env.GIT_ATTR_SOURCE ||
    process.platform === 'win32';
  if (
    unusual ||
    !/^(false|input)$/.test(setting('core.autocrlf') ?? 'false') ||
    setting('core.eol') === 'crlf'
  ) {
    return true;
  }

  const folders = new Set(['.']);
  for (const file of files) {
    for (let up = path.dirname(file); !folders.has(up); up = path.dirname(up)) folders.add(up);
  }
  return [
    ...[...folders].map((folder) => path.join(repo.root, folder, '.gitattributes')),
    path.join(repo.commonDir, 'info/attributes'),
    path.join(env.XDG_CONFIG_HOME || path.join(env.HOME ?? '/', '.config'), 'git/attributes'),
    '/etc/gitattributes',
  ].some((file) => statOrNothing(file)?.isFile() && CONVERTS.test(fs.readFileSync(file, 'latin1')));
}
