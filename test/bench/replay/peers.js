// The tool that a project runs its hooks with, and how it is installed.
import fs from 'node:fs';
import path from 'node:path';
import { MAIN_FILES } from '../../../dist/daemon/config/lefthook/names.js';
import { PROJECT_FILES } from '../../../dist/daemon/config/pre-commit/names.js';
import { SIMPLE_GIT_HOOKS_FILES } from '../../../dist/daemon/config/simple-git-hooks/names.js';
import { nodeTools, pythonTools } from '../../support/tools.js';
import { SetupError } from './checkout.js';

/** `supply` gives a folder for the end of PATH, for a tool that projects seldom install themselves. */
const PEERS = [
  { name: 'husky', files: ['.husky'], install: [['node_modules/.bin/husky', 'install']] },
  {
    name: 'simple-git-hooks',
    files: SIMPLE_GIT_HOOKS_FILES.filter((name) => name !== 'package.json'),
    key: 'simple-git-hooks',
    install: [['node_modules/.bin/simple-git-hooks']],
  },
  {
    name: 'lefthook',
    files: MAIN_FILES,
    install: [['lefthook', 'install']],
    supply: async () =>
      path.join(
        await nodeTools(['lefthook@2.2.4']),
        `lefthook-${process.platform}-${process.arch}/bin`,
      ),
  },
  {
    name: 'prek',
    files: PROJECT_FILES,
    install: [
      ['prek', 'install'],
      ['prek', 'install-hooks'],
    ],
    supply: () => pythonTools(),
  },
];

export function peerOf(dir) {
  const has = (name) => fs.existsSync(path.join(dir, name));
  const manifest = has('package.json') ? JSON.parse(fs.readFileSync(`${dir}/package.json`)) : {};
  const peer = PEERS.find(({ files, key }) => files.some(has) || (key && key in manifest));
  if (!peer) {
    throw new SetupError(
      `${dir} has no config for ${PEERS.map(({ name }) => name).join(', ')} or pre-commit. ` +
        'Replay a project that uses one of them.',
    );
  }
  const [[program]] = peer.install;
  if (!peer.supply && !has(program)) {
    throw new SetupError(`${dir} has no ${program}. Install the project's dependencies first.`);
  }
  return peer;
}
