import { differing } from '../outcome.js';
import { selects } from './pushes.js';

const READS = /^(read|shellcheck)/;

/** Whether a hook has failed before git acted, or a commit has content that a hook is there to refuse. */
export function mustBeRefused({ config, found, command, head, before }) {
  const isGuard = ({ event = 'pre-commit' }) => !event.startsWith('post-');
  const hasFailed = found.given.some(
    ({ hook }) => isGuard(config.hooks.find(({ id }) => id === hook)) && hook.startsWith('fail-'),
  );
  if (hasFailed || command[0] !== 'commit' || before.refs.MERGE_HEAD) return hasFailed;

  const files = found.refs.main?.files ?? {};
  const wrong = differing(head, files).filter(
    (name) =>
      files[name]?.mode.startsWith('100') &&
      files[name].text.includes('wrong') &&
      !name.endsWith('.bin') &&
      files[name].text === before.index[name]?.text,
  );
  // With nested configs, each file belongs to one of them alone.
  if (config.hooks.some(({ nested }) => nested)) return false;
  const readers = config.hooks.filter(
    ({ kind, event = 'pre-commit', files, noFiles }) =>
      READS.test(kind) && event === 'pre-commit' && files !== 'none' && !noFiles,
  );
  return readers.some((hook) => wrong.some((name) => selects(hook, name)));
}
