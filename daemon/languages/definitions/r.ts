import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Environment } from '../../system/context.js';
import { HookdError } from '../../system/errors.js';
import type { Language } from '../language.js';

const INSTALLER = fileURLToPath(new URL('r-install.R', import.meta.url));
const ISOLATED = ['--no-save', '--no-restore', '--no-site-file', '--no-environ'];

export const r: Language = {
  takesDependencies: true,
  variables: ({ folder }) => ({
    R_PROFILE_USER: path.join(folder, 'activate.R'),
    RENV_PROJECT: undefined,
    // renv would compare its lock file with the code around it at every start, and complain.
    RENV_CONFIG_SYNCHRONIZED_CHECK: 'FALSE',
  }),
  async install(it) {
    const program = it.runOn('R', rscript(it.context.env));
    for (const name of it.sourceHas('renv.lock') ? ['renv.lock', 'renv'] : []) {
      if (it.sourceHas(name)) {
        fs.cpSync(it.path('source', name), it.path(name), { recursive: true });
      }
    }
    // The user's own profile is read this once, since that is where a CRAN mirror is chosen.
    const options = { cwd: it.folder, env: { R_PROFILE_USER: undefined } };
    await it.run([program, INSTALLER, ...it.dependencies], options);
  },
  command({ context, source, entry, args }) {
    const [program, script = ''] = entry;
    if (program !== 'Rscript' || entry.length !== (script === '-e' ? 3 : 2)) {
      throw new HookdError(`\`${entry.join(' ')}\` is not an entry for an R hook.`, {
        remedy: 'Write `Rscript -e EXPRESSION` or `Rscript FILE`, and put the rest in `args`.',
      });
    }
    const code = source && script !== '-e' ? [path.resolve(source, script)] : entry.slice(1);
    return [rscript(context.env), ...ISOLATED, ...code, ...args];
  },
};

function rscript({ R_HOME }: Environment): string {
  return R_HOME ? path.join(R_HOME, 'bin', 'Rscript') : 'Rscript';
}
