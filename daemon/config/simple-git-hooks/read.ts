import path from 'node:path';
import { SimpleGitHooksConfig } from '../../../api-schema/config/hook-commands.js';
import { GIT_EVENTS } from '../../git/events.js';
import type { RepoContext } from '../../git/repository.js';
import { isExecutable } from '../../system/executables.js';
import { statOrNothing } from '../../system/inputs.js';
import { textIfReadable } from '../../system/reading.js';
import { check } from '../document/check.js';
import { ConfigError } from '../document/place.js';
import type { ReadRequest, Reading } from '../format.js';
import { nearestPackage } from '../../runners/packages/manifest.js';
import { managerOfShim, SHIM_MARKER } from '../managers.js';
import { commandsAt, readCommands } from '../scripts/commands.js';
import { namedByScript, SIMPLE_GIT_HOOKS_FILES } from './names.js';

const LOAD_RC = '. "$SIMPLE_GIT_HOOKS_RC"\n';

/** Reads the config of simple-git-hooks. Its commands run at the root, wherever the config is. */
export function read(request: ReadRequest): Promise<Reading> {
  const file = configFile(request);
  return readCommands(request, {
    file,
    events: GIT_EVENTS,
    commandsIn(document) {
      const isPackage = path.basename(file) === 'package.json';
      const place = isPackage ? document.at('simple-git-hooks') : document;
      const values = check(place, SimpleGitHooksConfig(GIT_EVENTS), request.warn);
      return commandsAt(place, values, GIT_EVENTS);
    },
    isOff: ({ env }) => env.SKIP_SIMPLE_GIT_HOOKS === '1',
    start({ event, command }, context, { args, fired }) {
      const { env, repo } = context;
      const rc = env.SIMPLE_GIT_HOOKS_RC;
      const hasRc = rc && statOrNothing(path.resolve(repo.root, rc))?.isFile();
      const hook = path.relative(repo.root, path.join(repo.commonDir, 'hooks', event));
      return {
        entry: ['sh', '-c', hasRc ? LOAD_RC + command : command, hook, ...args],
        skip: fired && hasRunAlready(context, event) ? 'simple-git-hooks ran it' : undefined,
      };
    },
  });
}

/** A package may name another file, in a script or as the key's value. */
function configFile({ file, name, chosen, offline, inputs }: ReadRequest): string {
  const folder = path.dirname(file);
  const manifest = path.join(folder, 'package.json');
  if (file !== manifest && (chosen || offline)) return file;
  inputs.watch(manifest);
  const scripted = namedByScript(folder);
  if (scripted && inputs.watch(scripted)) return scripted;
  if (file !== manifest) return file;

  const value = nearestPackage(folder)?.manifest['simple-git-hooks'] ?? scripted;
  if (typeof value !== 'string') return file;
  const named = path.resolve(folder, value);
  const found = [named, ...SIMPLE_GIT_HOOKS_FILES.map((each) => path.join(named, each))].find(
    (each) => inputs.watch(each)?.isFile(),
  );
  if (found) return found;
  throw new ConfigError(`${name} names ${value} as simple-git-hooks' config, and there is none.`, {
    remedy: 'Correct the path, or create the file.',
  });
}

/** hookd 0.1 took the tool's hook for the user's own, and the shims that it wrote run it first. */
function hasRunAlready({ repo }: RepoContext, event: string): boolean {
  const hook = path.join(repo.commonDir, 'hooks', event);
  return (
    isExecutable(`${hook}.legacy`) &&
    textIfReadable(hook).includes(SHIM_MARKER) &&
    managerOfShim(textIfReadable(`${hook}.legacy`))?.name === 'simple-git-hooks'
  );
}
