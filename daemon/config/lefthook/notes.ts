import path from 'node:path';
import type { LefthookConfig } from '../../../api-schema/config/lefthook.js';
import { WARMING_EVENTS } from '../../git/events.js';
import type { RepoContext } from '../../git/repository.js';
import { statOrNothing } from '../../system/inputs.js';
import { textIfPresent } from '../../system/reading.js';
import { mistypedEvent } from '../event-names.js';
import type { ReadRequest } from '../format.js';
import { isNewer } from '../newer-version.js';
import { hooksOf } from './document.js';
import { isMap, placeOf } from './places.js';

/** The release of lefthook whose behaviour this reader has. */
const LEFTHOOK_VERSION = '2.2.4';

/** Keys that cannot change a verdict. Only validation names them, so that commits stay quiet. */
const IDLE_KEYS = {
  lefthook: 'hookd does not call lefthook.',
  ai: "hookd does not write agents' settings.",
  install_non_git_hooks: 'hookd installs only the hooks that git fires.',
  skip_output: 'lefthook 2 has only `output`.',
};

/** Warn of what hookd leaves undone. */
export function noteLimits(config: LefthookConfig, { warn, offline }: ReadRequest): void {
  if (config.min_version && isNewer(config.min_version, LEFTHOOK_VERSION)) {
    warn(placeOf(config, 'min_version').say(`hookd behaves as lefthook ${LEFTHOOK_VERSION} does.`));
  }
  if (!offline) return;
  for (const key of Object.keys(IDLE_KEYS) as (keyof typeof IDLE_KEYS)[]) {
    if (config[key]) warn(placeOf(config, key).say(`no effect: ${IDLE_KEYS[key]}`));
  }
  if (isMap(config.colors)) {
    warn(placeOf(config, 'colors').say('no effect: hookd has one palette.'));
  }
  for (const [event, hook] of hooksOf(config)) {
    const warning = mistypedEvent(event);
    if (warning) warn(placeOf(hook).say(warning));
  }
}

/** lefthook installs a hook as soon as the config gains it, so its users do not think to. */
export function noteMissingShims(
  context: RepoContext,
  fired: string,
  events: readonly string[],
): void {
  const shim = (event: string): string => path.join(context.repo.commonDir, 'hooks', event);
  const textOf = (event: string): string => textIfPresent(shim(event));
  const missing = events.filter(
    (event) =>
      !statOrNothing(shim(event)) ||
      (WARMING_EVENTS.includes(event) && textOf(event).includes("='warm-only'")),
  );
  if (missing.length === 0 || !/^hookd_event=/m.test(textOf(fired))) return;
  const message = `The config's ${missing.join(', ')} will not run until you run \`hookd install\`.`;
  context.notify({ level: 'warning', message });
}
