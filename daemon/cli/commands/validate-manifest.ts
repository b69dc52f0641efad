import path from 'node:path';
import type { Command } from 'commander';
import { MANIFEST_FILE, validateManifest } from '../../config/pre-commit/manifest.js';
import type { Session } from '../session.js';
import { validateEach } from '../validation.js';

export function define(command: Command, session: Session): void {
  command.argument('[files...]', 'the manifests', [MANIFEST_FILE]).action((files: string[]) => {
    return validateEach(session, files, (file) =>
      validateManifest(path.resolve(session.cwd, file), file),
    );
  });
}
