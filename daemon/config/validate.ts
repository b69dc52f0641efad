import path from 'node:path';
import type { RepoContext } from '../git/repository.js';
import type { RunContext } from '../system/context.js';
import { Inputs, statOrNothing } from '../system/inputs.js';
import { nameFrom } from './file-name.js';
import { isOverlay } from './find.js';
import { formatOf } from './formats.js';

/**
 * Check one file of any format, known by its name. Throws what is wrong with it.
 * It needs neither a network nor a repository.
 */
export async function validateFile(
  context: RunContext,
  given: string,
): Promise<{ format: string; warnings: string[] }> {
  const file = wholeConfig(path.resolve(context.cwd, given));
  const { format, root } = formatOf(file);
  const warnings = new Set<string>();
  const request = {
    context: rootedAt(context, root),
    file,
    name: nameFrom(context.cwd, file),
    nested: [],
    inputs: new Inputs(),
    warn: (text: string) => void warnings.add(text),
    offline: true,
  };
  if (isOverlay(file)) {
    await (await import('./overlay/read.js')).readOverlays([file], request);
    return { format: 'hookd', warnings: [...warnings] };
  }
  if (/^\.pre-commit-hooks\.ya?ml$/.test(path.basename(file))) {
    const { validateManifest } = await import('./pre-commit/manifest.js');
    return { format: 'manifest', warnings: await validateManifest(file, request.name) };
  }
  await (await format.reader()).read(request);
  return { format: format.name, warnings: [...warnings] };
}

/** A script is read with the rest of its folder. */
function wholeConfig(file: string): string {
  const folder = path.dirname(file);
  return path.basename(folder) === '.husky' && statOrNothing(file) ? folder : file;
}

/** For reading a config with no git process, in a folder that need not be a repository. */
export function rootedAt(context: RunContext & Partial<RepoContext>, root: string): RepoContext {
  if (context.repo?.root === root) return context as RepoContext;
  const gitDir = path.join(root, '.git');
  const repo = { root, gitDir, commonDir: gitDir, bare: false, objectFormat: 'sha1' } as const;
  return { ...context, cwd: root, repo, indexFile: path.join(gitDir, 'index') };
}
