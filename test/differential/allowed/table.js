// Every way in which hookd may differ from an original tool. The same rows stand in each format's page
// of the manual. A row's `amend` changes the expected outcome, and only where the row applies. Rows
// that ask the original again come first, since they replace the whole expectation.
import { userLines } from '../lost-work.js';
import { same, surplus } from '../outcome.js';
import { mustBeRefused } from './bad-content.js';
import { expectEachPush } from './pushes.js';
import { expectMergedOrKept, expectOwnBytes, put } from './unstaged.js';

const ALL = ['pre-commit', 'lint-staged', 'lefthook'];
const ONLY_READS = /^(read|shellcheck|fail|git-(diff|staged|clone))/;
const COULD_NOT_RESTORE =
  /Rolling back fixes|could not be restored|Unable to restore|conflict while merging/;
const COULD_NOT_STASH = /not uptodate|failed to run the hook: exit status 1\b/;

const isLink = (file) => file?.mode === '120000';
const intentToAdd = (index) =>
  Object.keys(index).filter((name) => index[name].mode === 'intent to add');

/** The files that only hookd gave to some hook. */
const givenBesides = (situation) =>
  surplus(situation.found.given, situation.expected.given).map((entry) => situation.nameOf(entry));

/** Where the original cannot be made to do the work at all, the config itself says what must be refused. */
function acceptAll(situation) {
  Object.assign(situation.expected, situation.found);
  if (mustBeRefused(situation)) situation.expected.code ||= 1;
}

const expectPush = (situation) => situation.command[0] === 'push' && expectEachPush(situation);

export const ALLOWED = [
  {
    id: 'every-pushed-ref',
    formats: ['pre-commit'],
    original: 'A push is checked for its first ref, in whatever the work tree holds',
    hookd:
      'Each ref is checked, in a snapshot if it is not checked out. Files that it lacks are left out',
    why: 'The verdict is on what is pushed, and no fixer gets a private file',
    amend: expectPush,
  },
  {
    id: 'pushed-commits',
    formats: ['lefthook'],
    original: 'A push is checked by comparing the checked-out branch with its upstream',
    hookd: "Jobs get the files of each ref's new commits, in a snapshot if it is not checked out",
    why: 'The verdict is on what is pushed, and no fixer gets a private file',
    amend: expectPush,
  },
  {
    id: 'untracked-in-merge',
    formats: ['pre-commit'],
    original:
      'When a merge is concluded, hooks also get a merged file that you have since untracked',
    hookd: 'It is left out',
    why: 'It is not part of the commit, and no fixer gets a private file',
    amend(situation) {
      const { before, expected } = situation;
      const names = expected.given.map((entry) => situation.nameOf(entry));
      const isUntracked = (name) => before.tree[name] && !before.index[name];
      if (before.refs.MERGE_HEAD && names.some(isUntracked)) acceptAll(situation);
    },
  },
  {
    id: 'cannot-stash',
    formats: ['lint-staged', 'lefthook'],
    original: 'With a file from `git add -N`, `git stash` fails and nothing is checked',
    hookd: 'The run goes ahead',
    why: 'The commit is checked, with a backup that needs no stash',
    async amend(situation) {
      const { before, theirStep, config } = situation;
      const names = intentToAdd(before.index);
      if (names.length === 0 || !COULD_NOT_STASH.test(theirStep.output)) return;
      const seesThem = config.hooks.some(
        ({ kind, files }) => kind === 'git-diff' || files === 'all',
      );
      if (seesThem) return acceptAll(situation);
      situation.intended = names;
      await situation.expectAfter(['update-index', '--force-remove', ...names]);
    },
  },
  {
    id: 'cannot-start',
    formats: ['lefthook'],
    original:
      'It stops at a partly staged file in the first commit, or at a broken link under `fail_on_changes`',
    hookd: 'The run goes ahead',
    why: 'The commit is checked',
    async amend(situation) {
      const { before, hidden, theirStep } = situation;
      if (!before.refs.main && hidden.length > 0 && COULD_NOT_STASH.test(theirStep.output)) {
        await expectMergedOrKept(situation);
      }
      const hasLink = [before.index, before.tree].some((files) =>
        Object.values(files).some(isLink),
      );
      if (hasLink && /changeset calculation failed/.test(situation.theirStep.output)) {
        acceptAll(situation);
      }
    },
  },
  {
    id: 'missing-file',
    formats: ['lint-staged', 'lefthook'],
    original: 'A staged file that is gone from the work tree, or is a link there, can go unchecked',
    hookd: 'Its staged content is checked',
    why: 'It is part of the commit',
    async amend(situation) {
      const { before, hidden } = situation;
      const missing = hidden.filter((name) => !before.tree[name] || isLink(before.tree[name]));
      if (situation.hasDetour('restore')) return;
      if (missing.some((name) => givenBesides(situation).includes(name))) {
        await expectMergedOrKept(situation);
      }
    },
  },
  {
    id: 'fix-and-edit',
    formats: ALL,
    original:
      'Unstaged edits come back as a patch. If it does not fit, all fixes are undone, or lines are misplaced, lost or committed',
    hookd:
      "Each file is merged. On a conflict your version stays, the hook's is kept, other fixes stay and the run fails",
    why: 'Neither an edit nor a fix is lost',
    async amend(situation) {
      const { before, hidden, expected, found, theirStep } = situation;
      if (hidden.length === 0 || situation.hasDetour('restore')) return;
      const storedIn = ({ tree }, name) => situation.stored(name, tree[name]);
      const linesIn = (state, name) => userLines(storedIn(state, name)?.text);
      const isGarbled = (name) => !same(linesIn(expected, name), linesIn(before, name));
      const isMergedOtherwise = (name) =>
        expected.code === found.code && !same(storedIn(expected, name), storedIn(found, name));
      // lint-staged falls back to `git apply --3way`, which stages what it applies.
      const isStaged = (name) =>
        !same(userLines(expected.index[name]?.text), userLines(before.index[name]?.text));
      if (
        COULD_NOT_RESTORE.test(theirStep.output) ||
        hidden.some(isStaged) ||
        hidden.some(isGarbled) ||
        hidden.some(isMergedOtherwise)
      ) {
        await expectMergedOrKept(situation);
      }
    },
  },
  {
    id: 'changes-stay',
    formats: ['lefthook'],
    original:
      'While some file is partly staged, `fail_on_changes` resets every file that a job changed',
    hookd: 'The changes stay, as they do when no file is partly staged',
    why: 'Neither an edit nor a fix is lost',
    async amend(situation) {
      const hasFailed = situation.theirStep.output.includes('fail_on_changes is enabled');
      if (hasFailed && situation.hidden.length > 0 && !situation.hasDetour('restore')) {
        await expectMergedOrKept(situation);
      }
    },
  },
  {
    id: 'type-change',
    formats: ['lint-staged', 'lefthook'],
    original: 'A file that changed type, as from a link, is left out',
    hookd: 'It is checked',
    why: 'It is part of the commit',
    amend(situation) {
      const { head, staged } = situation;
      const hasChanged = (name) =>
        head[name] && staged[name] && isLink(head[name]) !== isLink(staged[name]);
      const besides = givenBesides(situation);
      // It also makes a job run that takes no files.
      const takesNone = besides.some((name) => name === undefined || name.endsWith('(staged)'));
      const startsJob = situation.scenario.format === 'lefthook' && takesNone;
      const suspects = startsJob ? Object.keys(staged) : [...besides, ...situation.hidden];
      if (suspects.some(hasChanged)) {
        acceptAll(situation);
      }
    },
  },
  {
    id: 'exact-bytes',
    formats: ALL,
    original: "Files that are put back pass through git's filters and line-ending conversion",
    hookd: 'Your own bytes come back',
    why: 'What a filter drops is not lost',
    amend: expectOwnBytes,
  },
  {
    id: 'ignored-intent',
    formats: ['pre-commit'],
    original: 'An ignored file from `git add -N -f` drops out of the index',
    hookd: 'Its entry comes back',
    why: 'The index is as you left it',
    amend({ ignored, before, expected }) {
      for (const name of intentToAdd(before.index).filter((name) => ignored.includes(name))) {
        expected.index[name] ??= before.index[name];
      }
    },
  },
  {
    id: 'commit-path',
    formats: ['lint-staged', 'lefthook'],
    original: 'After `git commit PATH`, the index has the file without its fix',
    hookd: 'The index has what was committed',
    why: 'The next commit does not undo the fix',
    amend({ command, expected, found }) {
      const name = command.at(-1);
      if (!command.includes('--') || expected.code !== 0) return;
      const committed = expected.refs.main.files[name];
      if (same(found.index[name], committed)) put(expected.index, name, committed);
    },
  },
  {
    id: 'unstaged-stays-unstaged',
    formats: ['lefthook'],
    original:
      '`stage_fixed` also stages your unstaged edits in the files of a job, as with `{all_files}`',
    hookd: 'A file that shows such edits is not staged',
    why: 'Nothing is committed that you did not stage',
    amend(situation) {
      const { expected, found, staged, unstaged, hidden, before, config } = situation;
      if (!config.hooks.some(({ stageFixed, event }) => stageFixed && event === 'pre-commit')) {
        return;
      }
      const inView = unstaged.filter((name) => !hidden.includes(name));
      const isStagedByOriginal = (name) => !same(expected.index[name], found.index[name]);
      // A later hook that runs `git diff` sees those edits only under hookd.
      const seesThem = config.hooks.some(({ kind }) => kind.startsWith('git-diff'));
      if (seesThem && found.code !== expected.code && inView.some(isStagedByOriginal)) {
        return acceptAll(situation);
      }
      for (const name of [...inView, ...intentToAdd(before.index)]) {
        if (same(found.index[name], before.index[name])) {
          put(expected.index, name, before.index[name]);
        }
        if (expected.code === 0 && same(found.refs.main?.files[name], staged[name])) {
          put(expected.refs.main.files, name, staged[name]);
        }
      }
    },
  },
  {
    id: 'no-stash-push',
    formats: ['lint-staged'],
    original:
      '`--hide-unstaged` ends a merge, deletes a file that you only took out of the index, and hides nothing in the first commit',
    hookd: 'It hides unstaged edits, and does no more',
    why: 'No work is lost, and what is staged is checked',
    amend(situation) {
      const { scenario, before, head, expected, theirStep } = situation;
      if (scenario.config.flag !== '--hide-unstaged') return;
      if (!before.refs.main && situation.hidden.length > 0) return acceptAll(situation);
      if (/could not open '.*MERGE_HEAD'/.test(theirStep.output)) return acceptAll(situation);
      if (before.refs.MERGE_HEAD && expected.code !== 0) expected.refs = situation.refsBefore;
      for (const name of Object.keys(head).filter(
        (name) => !situation.staged[name] && before.tree[name],
      )) {
        // The file is in view, so a task that names it may change it.
        const mayChange = situation.config.hooks.some(({ kind }) => !ONLY_READS.test(kind));
        expected.tree[name] ??= (mayChange && situation.found.tree[name]) || before.tree[name];
      }
    },
  },
  {
    id: 'new-file-stays',
    formats: ['lint-staged'],
    original: 'After a failure, an untracked file that a task staged is deleted',
    hookd: 'It is unstaged, and stays. If it was there before, it is as you left it',
    why: 'It may have been yours',
    amend({ expected, found, staged, before }) {
      for (const name of ['made.txt', 'web/gen'].filter((name) => !staged[name])) {
        const file = found.tree[name];
        const isRight = same(file, before.tree[name]) || file?.text.startsWith('made by generate-');
        if (expected.code !== 0 && file && isRight) expected.tree[name] ??= file;
      }
    },
  },
  {
    id: 'first-commit',
    formats: ['lint-staged'],
    original: 'In the first commit there is no backup, so after a failure the fixes are staged',
    hookd: 'They are undone, as in any other commit',
    why: 'Half-done work does not replace what you staged',
    amend({ expected, before, scenario, theirStep }) {
      if (before.refs.main || theirStep.code === 0 || /no-|fail-on/.test(scenario.config.flag)) {
        return;
      }
      expected.index = structuredClone(before.index);
      for (const name of Object.keys(before.index)) put(expected.tree, name, before.tree[name]);
    },
  },
  {
    id: 'failed-fix',
    formats: ['lint-staged', 'lefthook'],
    original:
      'When a failure does not undo fixes, the changes of the command that failed can be staged too',
    hookd: 'A file that a failed command changed is not staged',
    why: 'Half-done work does not replace what you staged',
    amend(situation) {
      const { expected, found, before } = situation;
      const failed = found.given.filter(
        ({ hook, text }) => hook.startsWith('fix-and-fail') && text?.includes('bad'),
      );
      for (const name of failed.map((entry) => situation.nameOf(entry))) {
        if (expected.code !== 0 && same(found.index[name], before.index[name])) {
          put(expected.index, name, before.index[name]);
        }
      }
    },
  },
  {
    id: 'after-a-failure',
    formats: ['lint-staged'],
    original: "A failure kills the other globs' commands, and stops the rest of its list",
    hookd: 'Other globs finish, and tools that are known only to read do not wait',
    why: 'No fixer is cut off while it writes, and more is reported',
    amend({ expected, found, config }) {
      if (expected.code === 0) return;
      const goesOn = ({ hook }) => config.concurrent || hook === 'shellcheck';
      expected.given.push(...surplus(found.given, expected.given).filter(goesOn));
    },
  },
  {
    id: 'rerun',
    formats: ALL,
    original: 'Each hook runs once',
    hookd: 'One that changed files may be run again on their earlier content',
    why: "That tells its fix from your editor's save",
    amend({ expected, found }) {
      const isRepeat = (entry) =>
        !ONLY_READS.test(entry.hook) && expected.given.some((other) => same(other, entry));
      expected.given.push(...surplus(found.given, expected.given).filter(isRepeat));
    },
  },
];
