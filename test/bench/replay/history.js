// Which commits are replayed, and how one is made ready to be committed again.
import fs from 'node:fs';
import { expect } from '../measure.js';
import { readGit } from './checkout.js';

const SEARCHED_COMMITS = 1000;
const SOURCE =
  /\.([cm]?[jt]sx?|vue|svelte|astro|s?css|pyi?|rb|go|rs|java|kt|swift|php|cs|[ch](pp)?|cc|sh)$/;
/** Lock files and config. */
const SETUP = [
  /(^|\/)\./,
  /\.(lockb?|toml|ini|cfg|pkl)$|[.-]lock\.\w+$|\.config\.\w+$/,
  /(^|\/)(package\.json|npm-shrinkwrap\.json|pnpm-workspace\.yaml|go\.(mod|sum)|setup\.py)$/,
  /(^|\/)([jt]sconfig|lefthook|simple-git-hooks|hookd|biome|cspell)[^/]*\.(jsonc?|ya?ml)$/,
  /(^|\/)(simple-git-hooks\.[cm]?js|[^/]*requirements[^/]*\.txt)$/,
];

const isSetup = (name) => SETUP.some((pattern) => pattern.test(name));

/** The last `count` commits that touch source and no lock file or config, oldest first. */
export function recentCommits(dir, count) {
  const head = readGit(dir, 'rev-parse', 'HEAD').trim();
  const ids = readGit(
    dir,
    ...['rev-list', '--abbrev-commit', '--min-parents=1', '--max-parents=1'],
    ...[`--max-count=${SEARCHED_COMMITS}`, head],
  );
  const commits = [];
  for (const id of ids.split('\n').filter(Boolean)) {
    const files = split(readGit(dir, 'diff-tree', '-r', '-z', '--name-only', `${id}^`, id));
    if (files.some(isSetup) || !files.some((name) => SOURCE.test(name))) continue;
    const message = readGit(dir, 'log', '-1', '--no-show-signature', '--format=%B', id);
    if (commits.unshift({ id, head, files, message }) === count) break;
  }
  return commits;
}

/** Put the copy where the commit's author began. */
export function checkOutParent(copy, { id, head }) {
  const tree = treeWithSetupOf(head, `${id}^`, copy);
  const parent = copy.git('commit-tree', '-m', `Before ${id}`, tree).trim();
  withoutHooks(copy, 'reset', '-q', '--hard', parent);
}

export function stageChanges(copy, { id, head }) {
  withoutHooks(copy, 'read-tree', '-m', '-u', 'HEAD', treeWithSetupOf(head, id, copy));
}

/** The ids of three trees. This stages everything, so that the next reset also removes new files. */
export function resultingTrees(copy) {
  const committed = copy.git('rev-parse', 'HEAD^{tree}').trim();
  const staged = withoutHooks(copy, 'write-tree');
  withoutHooks(copy, 'add', '-A');
  return {
    'committed tree': committed,
    index: staged,
    'work tree': withoutHooks(copy, 'write-tree'),
  };
}

/** A commit's tree, with the lock files and config of `head`, which the installed dependencies fit. */
function treeWithSetupOf(head, commit, copy) {
  const entries = (id, wanted) =>
    split(copy.git('ls-tree', '-r', '-z', id)).filter(
      (entry) => isSetup(entry.slice(entry.indexOf('\t') + 1)) === wanted,
    );
  const input = [...entries(commit, false), ...entries(head, true)].join('\0') + '\0';
  const env = { GIT_INDEX_FILE: copy.path('.git/replay-index') };
  const git = (args, options) =>
    expect(copy.run([...GIT_WITHOUT_HOOKS, ...args], { env, ...options }), 0, `git ${args[0]}`);
  fs.rmSync(env.GIT_INDEX_FILE, { force: true });
  git(['update-index', '-z', '--index-info'], { input });
  return git(['write-tree']).stdout.trim();
}

const GIT_WITHOUT_HOOKS = ['git', '-c', 'core.hooksPath=/dev/null'];

function withoutHooks(copy, ...args) {
  return expect(copy.run([...GIT_WITHOUT_HOOKS, ...args]), 0, `git ${args[0]}`).stdout.trim();
}

const split = (text) => text.split('\0').filter(Boolean);
