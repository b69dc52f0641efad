// What a push should come to, found by asking the original tool about one pushed commit at a time.
import { differing, same } from '../outcome.js';

/** The local and the remote name of each ref in the arguments that script.js gives `git push`. */
const REFS = {
  main: [['main', 'origin/main']],
  topic: [['topic', 'origin/topic']],
  'main:refs/heads/new': [['main', 'origin/new']],
  'tags/first:refs/heads/main': [['tags/first', 'origin/main']],
  '--tags': ['tags/first', 'tags/second'].map((tag) => [tag, `origin/${tag}`]),
};

/**
 * Expect each pushed ref to be judged as the original judges a checked-out commit of its files, once
 * the `restored` files have lost their unstaged changes.
 */
export async function expectEachPush(situation, restored = []) {
  const { expected, found, before, scenario } = situation;
  const { pushes, isRejected } = pushesOf(situation);
  const hasUntracked = Object.keys(before.tree).some((name) => !situation.head[name]);
  const isPlain = pushes.length < 2 && pushes.every(({ isHere }) => isHere) && !hasUntracked;
  if (scenario.format === 'pre-commit' && isPlain) return;

  const outcomes = [];
  for (const push of scenario.format === 'lefthook' ? withJobs(situation, pushes) : pushes) {
    outcomes.push({ ...push, ...(await pushAlone(situation, push, restored)) });
  }
  const { index, tree } = outcomes.findLast(({ isHere }) => isHere) ?? structuredClone(before);
  delete tree['lefthook-local.yml'];
  const code = Math.max(Number(isRejected), ...outcomes.map((outcome) => outcome.code));
  Object.assign(expected, { code, index, tree, given: outcomes.flatMap(({ given }) => given) });
  // Whether the remote's refs move is up to git, once the hooks have their verdict.
  for (const ref of differing(expected.refs, found.refs)) {
    if (ref.startsWith('origin/')) expected.refs[ref] = found.refs[ref];
    if (!expected.refs[ref]) delete expected.refs[ref];
  }
}

/** `{tip, files, isHere}` for each ref that the command moves, and whether git rejects another. */
function pushesOf({ command, before: { refs }, commits, head }) {
  const history = (id) => (id ? [id, ...commits[id].parents.flatMap(history)] : []);
  const beyond = (tip, names) => {
    const known = names.flatMap((name) => history(refs[name]));
    return history(tip).filter((id) => !known.includes(id));
  };
  const changes = (id, name) =>
    commits[id].parents.every(
      (parent) => !same(commits[parent].files[name], commits[id].files[name]),
    );
  const branches = Object.keys(refs).filter((name) => /^origin\/(?!tags)/.test(name));

  const pushes = [];
  let isRejected = false;
  for (const [local, remote] of command.flatMap((word) => REFS[word] ?? [])) {
    const [tip, old] = [refs[local], refs[remote]];
    if (!tip || (old && !history(tip).includes(old) && !command.includes('--force'))) {
      isRejected = true;
      continue;
    }
    let added = beyond(tip, old ? [remote, 'origin/main'] : branches);
    if (tip === old || (!old && added.length === 0)) continue;
    if (added.length === 0) added = beyond(tip, [remote]);
    const { files: content } = commits[tip];
    const files = differing(content, commits[old]?.files ?? {}).filter(
      (name) => content[name] && added.some((id) => changes(id, name)),
    );
    pushes.push({ tip, files, isHere: files.length === 0 || same(content, head) });
  }
  return { pushes, isRejected };
}

/**
 * Under lefthook, jobs without `{push_files}` run once for the whole push. One with no placeholder
 * runs if it matches a pushed file, or one that lefthook itself would have looked at.
 */
function withJobs({ config, before, commits, head }, pushes) {
  const upstream = commits[before.refs['origin/main']].files;
  const names = [...pushes.flatMap(({ files }) => files), ...differing(head, upstream)];
  const others = config.hooks.filter(({ event, files }) => event === 'pre-push' && files !== 'own');
  const once = others.flatMap((hook) => {
    if (hook.files === 'all') return [];
    const matches = names.some((name) => selects(hook, name));
    return matches
      ? { name: hook.id, run: `${hook.command} # {all_files}`, glob: '*' }
      : { name: hook.id, skip: true };
  });
  const skipped = others.map(({ id }) => ({ name: id, skip: true }));
  const all = pushes.length > 0 ? pushes : [{ files: [], isHere: true }];
  const main =
    all.find(({ isHere, files }) => isHere && files.length > 0) ??
    all.find(({ isHere }) => !isHere) ??
    all[0];
  return all.map((push) => ({ ...push, jobs: push === main ? once : skipped }));
}

export function selects({ match, exclude, below }, name) {
  const isExcluded = (exclude && name === 'a.txt') || (below && !name.startsWith('web/'));
  return !isExcluded && (match === 'all' || name.endsWith(`.${match}`));
}

function pushAlone(situation, { tip, files, isHere, jobs = [] }, restored) {
  const { script, commits, before, head } = situation;
  const content = isHere ? head : commits[tip].files;
  const others = Object.entries(content).filter(([name]) => !files.includes(name));
  const overrides = {
    file: 'lefthook-local.yml',
    change: 'open-end',
    word: JSON.stringify({ 'pre-push': { jobs } }),
  };
  const action = {
    staged: [],
    tree: isHere ? before.tree : undefined,
    unstaged: jobs.length > 0 ? [overrides] : [],
    intend: isHere ? Object.keys(before.index).filter((name) => !content[name]) : [],
    command: ['push', '-q', 'origin', 'main'],
  };
  const restore = ['-c', 'core.hooksPath=/dev/null', 'restore', '--', ...restored];
  const afterRestoring = [
    { ...action, command: restore },
    { staged: [], unstaged: [], intend: [], command: action.command },
  ];
  return situation.askOriginal({
    ...script,
    linked: isHere && script.linked,
    unborn: false,
    events: ['pre-push'],
    commits: [
      { files: Object.fromEntries(others), refs: ['origin/main'] },
      { parent: 0, files: content, refs: ['main'] },
    ],
    actions: isHere && restored.length > 0 ? afterRestoring : [action],
  });
}
