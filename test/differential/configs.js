// Writes a scenario's hooks in each format. Where the original tool would let two hooks race, the
// config makes them take turns, since a race has no one result to compare with.
import { HOOKS_REPOSITORY } from './play/originals.js';

const READERS = ['read', 'read-strictly', 'shellcheck', 'git-staged', 'fail'];
/** These touch only the files that they are given, and do not run git. */
const CONTAINED = ['read', 'read-strictly', 'shellcheck', 'fail', 'fix', 'shfmt', 'header'];
const FROM_REPOSITORY = ['trailing-whitespace', 'end-of-file-fixer'];
const STAND_INS = { shellcheck: 'shellcheck', shfmt: 'shfmt -w' };

const json = (value) => `${JSON.stringify(value, null, 1)}\n`;

/** The config's `files`, the `events` to install, and the `hooks` with their ids and commands. */
export function writeConfig({ format, config }) {
  const hooks = config.hooks.map((hook, i) => {
    // Outside pre-commit nothing refreshes the index for it, so its answer would depend on the clock.
    const isUnsteady = hook.kind === 'git-diff-files' && format !== 'pre-commit';
    const kind = isUnsteady ? 'git-diff' : hook.kind;
    const id = kind in STAND_INS ? kind : `${kind}-${i}`;
    // pre-commit shuffles the files of a hook that it may run in several processes.
    const keepsOrder = format !== 'pre-commit' || hook.serial || !CONTAINED.includes(kind);
    return { ...hook, kind, id, keepsOrder, command: STAND_INS[kind] ?? `hook ${kind} ${id}` };
  });
  return { hooks, ...WRITERS[format](hooks, config) };
}

const WRITERS = {
  'pre-commit'(hooks, { failFast }) {
    const settingsOf = (hook) => ({
      files: { txt: '\\.txt$', js: '^web/' }[hook.match],
      exclude: hook.exclude ? '^a' : undefined,
      types: hook.anyType ? [] : undefined,
      stages: hook.everyStage ? undefined : [hook.event],
      always_run: hook.alwaysRun || hook.event.startsWith('post-') || undefined,
      pass_filenames: hook.noFiles ? false : undefined,
      require_serial: hook.keepsOrder || undefined,
    });
    const repos = hooks.map((hook) => {
      const { id, kind, command } = hook;
      const settings = { ...settingsOf(hook), name: id };
      const plain = {
        ...settings,
        pass_filenames: undefined,
        always_run: undefined,
        types: undefined,
      };
      if (FROM_REPOSITORY.includes(kind)) {
        return { ...HOOKS_REPOSITORY, hooks: [{ ...plain, id: kind }] };
      }
      const own =
        kind === 'pygrep'
          ? { ...plain, language: 'pygrep', entry: 'wrong' }
          : { ...settings, language: 'system', entry: command };
      return { repo: 'local', hooks: [{ id, ...own }] };
    });
    const config = { fail_fast: failFast || undefined, repos };
    return {
      files: { '.pre-commit-config.yaml': json(config) },
      // It collects the files of a merge in a set.
      shufflesMerges: true,
      events: [...new Set(['pre-commit', ...hooks.map(({ event }) => event)])],
    };
  },

  'lint-staged'(hooks, { flag, javascript }) {
    // The first hook is always in the root's config, so that there is one.
    const isNested = (hook) => hook.nested && hook !== hooks[0];
    const configOf = (own, folder) => {
      const globs = {};
      for (const { match, command, noFiles } of own) {
        const glob = { all: '*', txt: '*.txt', js: '*.js' }[match];
        (globs[glob] ??= []).push(javascript && noFiles ? `() => ${command}` : command);
      }
      if (own.length === 0) return {};
      if (!javascript) return { [`${folder}.lintstagedrc.json`]: json(globs) };
      const source = json(globs).replace(/"\(\) => /g, '() => "');
      return { [`${folder}.lintstagedrc.mjs`]: `export default ${source}` };
    };
    const matches = new Set(hooks.map(({ match }) => match));
    const mayRace =
      hooks.some(isNested) ||
      (matches.size > 1 &&
        (matches.has('all') || hooks.some(({ kind }) => !CONTAINED.includes(kind))));
    const flags = [flag, mayRace ? '--concurrent false' : ''].filter(Boolean).join(' ');
    const inRoot = hooks.filter((hook) => !isNested(hook));
    return {
      files: {
        ...configOf(inRoot, ''),
        ...configOf(hooks.filter(isNested), 'web/'),
        ...(flags && { '.husky/pre-commit': `lint-staged ${flags}\n` }),
      },
      events: ['pre-commit'],
      concurrent: matches.size > 1 && !mayRace,
    };
  },

  lefthook(hooks, { order, failOnChanges }) {
    const events = [...new Set(hooks.map(({ event }) => event))];
    const jobOf = (hook) => {
      const isMessage = hook.event.endsWith('-msg');
      const own = isMessage ? '{1}' : hook.event === 'pre-push' ? '{push_files}' : '{staged_files}';
      return {
        name: hook.id,
        run: `${hook.command} ${{ own, none: '', all: '{all_files}' }[hook.files]}`.trim(),
        glob: { txt: '*.txt', js: '*.js' }[hook.match],
        exclude: hook.exclude ? ['a.txt'] : undefined,
        root: hook.below && !isMessage ? 'web/' : undefined,
        stage_fixed: hook.stageFixed || undefined,
        skip: hook.skipInMerge ? ['merge'] : undefined,
      };
    };
    const config = { no_auto_install: true };
    for (const event of events) {
      const own = hooks.filter((hook) => hook.event === event);
      const onlyReads = own.every(({ kind }) => READERS.includes(kind));
      config[event] = {
        piped: order === 'piped' || undefined,
        parallel: (order === 'parallel' && onlyReads) || undefined,
        fail_on_changes: failOnChanges ? 'always' : undefined,
        jobs: own.map(jobOf),
      };
    }
    return { files: { 'lefthook.yml': json(config) }, events };
  },
};
