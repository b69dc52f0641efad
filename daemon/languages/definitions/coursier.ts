import fs from 'node:fs';
import path from 'node:path';
import { HookdError } from '../../system/errors.js';
import type { Language } from '../language.js';

const CHANNEL = '.pre-commit-channel';

export const coursier: Language = {
  takesDependencies: true,
  variables: ({ folder }) => ({ COURSIER_CACHE: path.join(folder, 'cache') }),
  async install(it) {
    const cs = it.require('Coursier', 'cs', 'coursier');
    const channel = it.path('source', CHANNEL);
    const apps = it.sourceHas(CHANNEL) ? fs.readdirSync(channel).sort() : [];
    const requests = [
      ...apps.map((file) => [
        '--default-channels=false',
        '--channel',
        channel,
        path.parse(file).name,
      ]),
      ...(it.dependencies.length > 0 ? [it.dependencies] : []),
    ];
    if (requests.length === 0) {
      throw new HookdError('there is nothing to install.', {
        remedy: `Give the hook \`additional_dependencies\`, or its repository a ${CHANNEL} folder.`,
      });
    }
    for (const request of requests) {
      await it.run([cs, 'fetch', ...request]);
      await it.run([cs, 'install', '--dir', it.path('bin'), ...request]);
    }
  },
};
