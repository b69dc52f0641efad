// Turns a scenario into a script for play/play.js: exact commits, edits and git commands.
import { writeConfig } from './configs.js';
import { editText } from './play/edits.js';

const TRACKED = ['a.txt', 'b.txt', 'web/c.js', 'web/d.js', 'made.txt', "it's é.txt", 'logo.bin'];

const FILTERS = {
  reversible: 'clean = sed s/^u/U/\nsmudge = sed s/^U/u/\n',
  lossy: 'clean = sed /scratch/d\n',
};

const PUSHES = {
  main: ['main'],
  topic: ['topic'],
  both: ['main', 'topic'],
  'new-branch': ['main:refs/heads/new'],
  tags: ['--tags'],
  rewind: ['--force', 'tags/first:refs/heads/main'],
  delete: [':refs/heads/topic'],
};

export function scriptOf(scenario) {
  const { layout, conversion, crlf, filter } = scenario.repository;
  const { files, events } = writeConfig(scenario);
  let count = 0;
  // A `bad` line also ends in a space, which gives the built-in fixers work.
  const withWord = ({ flaw, ...edit }) => ({
    ...edit,
    word: `u${++count} ${flaw}`.trim().replace('bad', 'bad '),
  });
  const attributes = [
    // The shell cannot run a script with CRLF endings.
    conversion === 'true' && '.husky/pre-commit' in files ? '.husky/* -text\n' : '',
    conversion === 'attribute' ? '*.txt text eol=crlf\n' : '',
    filter === 'none' ? '' : 'a.txt filter=test\n*.js filter=test\n',
  ].join('');
  return {
    events,
    linked: layout === 'linked',
    unborn: layout === 'unborn',
    newline: crlf || conversion === 'true' ? '\r\n' : '\n',
    gitConfig: [
      ['true', 'input'].includes(conversion) ? `[core]\nautocrlf = ${conversion}\n` : '',
      filter === 'none' ? '' : `[filter "test"]\n${FILTERS[filter]}`,
    ].join(''),
    commits: historyOf(
      scenario.repository,
      { ...files, ...(attributes && { '.gitattributes': attributes }) },
      withWord,
    ),
    actions: scenario.actions.map((action) => actionOf(fitted(action, scenario, events), withWord)),
  };
}

/** What the repository's filter and line-ending conversion make of a file on its way into git. */
export function asStored({ conversion, filter }, name, text) {
  let stored = text;
  if (filter !== 'none' && /(^|\/)a\.txt$|\.js$/.test(name)) {
    stored =
      filter === 'lossy'
        ? text.replace(/^[^\n]*scratch[^\n]*\n?/gm, '')
        : text.replace(/^u/gm, 'U');
  }
  const converts =
    conversion === 'attribute'
      ? name.endsWith('.txt')
      : conversion !== 'none' && !text.includes('\0');
  return converts ? stored.replaceAll('\r\n', '\n') : stored;
}

/** Two commits on main, both pushed, and a topic that branches from the first. */
function historyOf(repository, config, withWord) {
  const { conversion, crlf, history, topic, topicIsPushed } = repository;
  const newline = crlf && conversion === 'none' ? '\r\n' : '\n';
  const edited = (files, edits) =>
    edits.reduce((result, edit) => {
      const text = editText(result[edit.file] ?? '', withWord(edit), newline);
      return { ...result, [edit.file]: text };
    }, files);
  const lines = TRACKED.flatMap((file) =>
    Array.from({ length: 6 }, (_, at) => ({ file, change: 'insert', at, flaw: '' })),
  );
  const first = edited({ 'logo.bin': `\0\xff${newline}` }, lines);
  const commit = (parent, files, refs) => ({
    parent,
    files: Object.fromEntries(
      Object.entries({ ...files, ...config }).map(([name, text]) => [
        name,
        { mode: '100644', text: asStored(repository, name, text) },
      ]),
    ),
    refs,
  });
  return [
    commit(undefined, first, ['tags/first']),
    commit(0, edited(first, history), ['main', 'origin/main']),
    commit(0, edited(first, topic), [
      'topic',
      'tags/second',
      ...(topicIsPushed ? ['origin/topic'] : []),
    ]),
  ];
}

/** Spend no action on what could not reach a hook. */
function fitted(action, { repository }, events) {
  let { kind, unstaged } = action;
  if (kind === 'push' && !events.includes('pre-push')) kind = 'commit';
  if (events.every((event) => event === 'pre-push')) kind = kind === 'merge' ? kind : 'push';
  if (kind === 'all' && events.some((event) => event.includes('merge'))) kind = 'merge';
  // Git would refuse the merge.
  if (kind.startsWith('merge')) {
    unstaged = unstaged.filter(({ file }) => !repository.topic.some((edit) => edit.file === file));
  }
  return { ...action, kind, unstaged };
}

function actionOf({ kind, staged, unstaged, intentToAdd, untrack, message, push }, withWord) {
  const commit = ['commit', '-q', '-m', message];
  const merge = ['merge', '-q', '--no-ff', '-m', message, 'topic'];
  const added = unstaged.map(({ file }) => file).filter((file) => !TRACKED.includes(file));
  return {
    retry: kind === 'retry',
    staged: staged.map(withWord),
    untrack: untrack ? staged[0].file : undefined,
    commitFirst: kind === 'push' || kind.startsWith('merge'),
    unstaged: unstaged.map(withWord),
    intend: intentToAdd ? added : [],
    command: {
      commit,
      retry: commit,
      all: [...commit, '-a'],
      path: [
        ...commit,
        '--',
        (unstaged.find(({ file }) => TRACKED.includes(file)) ?? staged[0]).file,
      ],
      amend: [...commit, '--amend'],
      merge,
      'merge-by-hand': [...merge, '--no-commit'],
      push: ['push', '-q', 'origin', ...PUSHES[push]],
    }[kind],
  };
}
