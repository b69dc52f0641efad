// Generates scenarios: a config, a repository and a short series of actions. They are plain data, and
// fast-check shrinks each choice towards the first of its alternatives.
import fc from 'fast-check';

/** One of the keys, as often as its weight says. */
const weighted = (weights) =>
  fc.constantFrom(...Object.entries(weights).flatMap(([key, n]) => Array(n).fill(key)));
const oneIn = (n) => fc.constantFrom(...Array(n - 1).fill(false), true);
const list = (item, minLength, maxLength) => fc.array(item, { minLength, maxLength, size: 'max' });
const record = (model) => fc.record(model, { noNullPrototype: true });

/** What each kind does is in play/hook.sh. */
const KINDS = {
  read: 10,
  'read-strictly': 3,
  shellcheck: 4,
  fix: 10,
  shfmt: 3,
  'fix-and-fail': 2,
  'fix-by-rename': 2,
  'fix-same-size': 2,
  'fix-other': 2,
  'fix-add': 2,
  header: 3,
  append: 1,
  'write-lf': 2,
  chmod: 1,
  generate: 3,
  'generate-add': 2,
  'generate-below': 1,
  remove: 1,
  'git-diff': 2,
  'git-diff-files': 1,
  'git-staged': 2,
  'git-clone': 1,
  fail: 1,
};
const kind = weighted(KINDS);
/** hookd runs these itself. They note nothing, so only their effects are compared. */
const BUILT_IN = { 'trailing-whitespace': 6, 'end-of-file-fixer': 3, pygrep: 3 };
const match = weighted({ all: 4, txt: 2, js: 1 });
export const EVENTS = {
  'pre-commit': 14,
  'pre-push': 6,
  'commit-msg': 2,
  'pre-merge-commit': 2,
  'prepare-commit-msg': 1,
  'post-commit': 1,
  'post-merge': 1,
  'post-rewrite': 1,
};
const event = weighted(EVENTS);

const CONFIGS = {
  'pre-commit': record({
    hooks: list(
      record({
        kind: weighted({ ...KINDS, ...BUILT_IN }),
        match,
        event,
        everyStage: oneIn(4),
        alwaysRun: oneIn(5),
        noFiles: oneIn(6),
        serial: oneIn(3),
        exclude: oneIn(8),
        anyType: oneIn(8),
      }),
      1,
      4,
    ),
    failFast: oneIn(8),
  }),
  'lint-staged': record({
    hooks: list(record({ kind, match, nested: oneIn(8), noFiles: oneIn(3) }), 1, 4),
    flag: weighted({
      '': 12,
      '--relative': 1,
      '--allow-empty': 1,
      '--no-stash': 1,
      '--no-revert': 1,
      '--hide-unstaged': 2,
      '--fail-on-changes': 1,
      '--continue-on-error': 1,
    }),
    javascript: oneIn(12),
  }),
  lefthook: record({
    hooks: list(
      record({
        kind,
        match,
        event,
        files: weighted({ own: 8, none: 3, all: 1 }),
        stageFixed: oneIn(2),
        below: oneIn(8),
        exclude: oneIn(8),
        skipInMerge: oneIn(12),
      }),
      1,
      4,
    ),
    order: weighted({ plain: 4, piped: 1, parallel: 1 }),
    failOnChanges: oneIn(8),
  }),
};

const file = weighted({
  'a.txt': 8,
  'b.txt': 3,
  'web/c.js': 4,
  'made.txt': 2,
  'new.txt': 2,
  'web/new.js': 1,
  "it's é.txt": 1,
  'logo.bin': 1,
});
// Mostly files that main leaves alone, so that most merges succeed.
const topicFile = weighted({ 'web/d.js': 4, 'topic.txt': 3, 'b.txt': 2, 'a.txt': 2 });
const lineEdit = {
  file,
  change: weighted({ replace: 3, insert: 2 }),
  at: fc.nat(6),
  // Fixers mend `bad`, readers refuse `wrong`, and the lossy filter drops lines with `scratch`.
  flaw: weighted({ '': 8, bad: 8, wrong: 2, scratch: 1 }),
};
const edit = record({
  ...lineEdit,
  change: weighted({
    replace: 12,
    insert: 10,
    drop: 2,
    'open-end': 2,
    correct: 2,
    delete: 2,
    chmod: 1,
    rename: 1,
    link: 1,
  }),
});

const COMMITS = { commit: 10, retry: 7, all: 3, path: 3, amend: 2, merge: 2, 'merge-by-hand': 1 };
const push = weighted({
  main: 8,
  topic: 4,
  both: 2,
  'new-branch': 2,
  tags: 1,
  rewind: 1,
  delete: 1,
});

function action(format) {
  return record({
    // lint-staged has nothing to do with pushes.
    kind: weighted(format === 'lint-staged' ? COMMITS : { ...COMMITS, push: 12 }),
    staged: list(edit, 1, 3),
    unstaged: list(edit, 0, 3),
    intentToAdd: oneIn(3),
    untrack: oneIn(16),
    message: weighted({ change: 6, 'bad change': 1, 'wrong change': 1 }),
    push,
  });
}

export function scenarios(format) {
  return record({
    format: fc.constant(format),
    config: CONFIGS[format],
    repository: record({
      layout: weighted({ plain: 24, linked: 6, unborn: 1 }),
      conversion: weighted({ none: 12, true: 2, input: 1, attribute: 1 }),
      crlf: oneIn(5),
      filter: weighted({ none: 14, reversible: 1, lossy: 1 }),
      history: list(record(lineEdit), 0, 2),
      topic: list(record({ ...lineEdit, file: topicFile }), 1, 2),
      topicIsPushed: oneIn(3),
    }),
    actions: list(action(format), 1, 4),
    noDaemon: oneIn(25),
  });
}

/** fast-check's parameters for one case. Each has a seed of its own, so it can be replayed alone. */
export function parametersOf(seed) {
  return { seed: Math.imul(seed, 0x9e3779b1), numRuns: 1, unbiased: true };
}
