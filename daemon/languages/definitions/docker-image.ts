import { containerRun } from '../containers.js';
import type { Language } from '../language.js';

export const dockerImage: Language = {
  takesDependencies: false,
  command: async (invocation) => [
    ...(await containerRun(invocation)),
    ...invocation.entry,
    ...invocation.args,
  ],
};
