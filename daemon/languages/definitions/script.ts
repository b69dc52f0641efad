import path from 'node:path';
import type { Language } from '../language.js';

export const script: Language = {
  takesDependencies: false,
  command: ({ context, source, entry: [file = '', ...rest], args }) => [
    path.resolve(source ?? context.cwd, file),
    ...rest,
    ...args,
  ],
};
