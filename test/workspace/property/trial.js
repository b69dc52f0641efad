// The property: whatever happens during a run, after recovery the index is unchanged and all that
// the user wrote is in the work tree or in a file that a message names.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { fileURLToPath } from 'node:url';
import fc from 'fast-check';
import { listKept } from '../../../dist/daemon/workspace/kept/versions.js';
import { FIXERS, play, SAVED, saveInEditor } from './play.js';
import { buildTree, snapshot, treeSpec } from './trees.js';

const VICTIM = fileURLToPath(new URL('victim.js', import.meta.url));
const TRIALS_PER_TREE = 8;

const fraction = fc.noBias(fc.nat(9999)).map((n) => n / 10_000);
const mishap = fc.record({
  where: fraction,
  recoveryKilledAt: fc.option(fc.noBias(fc.integer({ min: 5, max: 60 })), {
    nil: undefined,
    freq: 2,
  }),
  editsAfterCrash: fc.constantFrom(false, false, true),
  atomic: fc.boolean(),
});

/** Run `cases` random trials of each event. Returns how many of each were run. */
export async function randomTrials(sandbox, { seed, cases, events }) {
  const mishaps = fc.array(mishap, { minLength: TRIALS_PER_TREE, maxLength: TRIALS_PER_TREE });
  const numRuns = Math.ceil(cases / TRIALS_PER_TREE);
  const counts = { ...Object.fromEntries(events.map((event) => [event, 0])), recoveryKills: 0 };
  for (const [spec, list] of fc.sample(fc.noBias(fc.tuple(treeSpec, mishaps)), { seed, numRuns })) {
    const subject = await prepare(sandbox, spec);
    for (const event of events) {
      for (const { where, ...rest } of list) {
        const at = 1 + Math.floor(where * subject.steps[event]);
        const { recoveryKilled } = await trial(subject, { ...rest, event, at });
        counts[event]++;
        counts.recoveryKills += Number(recoveryKilled);
      }
    }
  }
  return counts;
}

/** Build a tree, check an undisturbed run on it, and count that run's steps. */
export async function prepare(sandbox, spec) {
  fs.rmSync(`${sandbox.dir}/pattern`, { recursive: true, force: true });
  const pattern = buildTree(sandbox, spec);
  const subject = { sandbox, spec, pattern, before: snapshot(pattern.dir), steps: {} };
  subject.steps.kill = (await trial(subject, { event: 'kill' })).steps;
  subject.steps.save = subject.steps.fail = (await trial(subject, { event: 'save' })).steps;
  return subject;
}

export async function trial(subject, mishap) {
  try {
    return await runTrial(subject, mishap);
  } catch (error) {
    const where = JSON.stringify({ spec: subject.spec, mishap });
    throw new Error(`${error.message}\nin ${where}`, { cause: error });
  }
}

async function runTrial({ sandbox, spec, pattern, before }, mishap) {
  const { event, at, atomic, recoveryKilledAt, editsAfterCrash } = mishap;
  fs.rmSync(`${sandbox.dir}/trial`, { recursive: true, force: true });
  const repo = sandbox.folder('trial');
  fs.cpSync(pattern.dir, repo.dir, { recursive: true, verbatimSymlinks: true });
  const context = repo.context();
  // Stat data aside, which hiding refreshes. A path that is only to be added has the empty blob.
  const entries = () => repo.git('ls-files', '--stage', '-v');
  const index = (pattern.entries ??= entries());
  const fixers = Object.fromEntries(
    spec.files.filter((f) => f.fixer).map((f) => [f.name, f.fixer]),
  );
  const isEditable = ({ name, type, fixer }) =>
    before[name]?.kind === 'file' && type !== 'symlink' && fixer !== 'remove';
  const name = spec.files.find(isEditable)?.name;
  const kill = (plan) => {
    const { code, output } = repo.run([process.execPath, VICTIM, JSON.stringify(plan)]);
    assert.ok(code === 'SIGKILL' || (code === 0 && !plan.fixers), `exit ${code}: ${output}`);
    context.notify({ message: output });
    return code !== 0;
  };

  let result = { recoveryKilled: false };
  let edited;
  if (event === 'kill' && at) {
    kill({ fixers, at });
    if (editsAfterCrash && name) {
      const text = repo.exists(name) ? repo.read(name, 'latin1') : '';
      saveInEditor(repo.dir, { name, text, atomic });
      edited = name;
    }
    if (recoveryKilledAt) result.recoveryKilled = kill({ at: recoveryKilledAt });
  } else {
    edited = event === 'save' && at ? name : undefined;
    const save = { name, text: before[name]?.text, atomic };
    const plan = { fixers, event, save, at: event === 'save' && !name ? undefined : at };
    result = { ...result, ...(await play(context, plan)) };
  }
  await play(context, {});

  assert.equal(entries(), index, 'the index is unchanged');
  assert.ok(!repo.exists('.git/hookd/journal'), 'no journal is left');
  const said = context.notices.map(({ message }) => message).join('\n');
  const named = listKept({ gitDir: repo.path('.git') }).filter(({ file }) => said.includes(file));
  const after = snapshot(repo.dir);
  for (const key of new Set([...Object.keys(before), ...Object.keys(after)])) {
    const copies = named.filter((kept) => kept.path === key && kept.content.sha256);
    const texts = [after[key]?.text, ...copies.map(({ file }) => fs.readFileSync(file, 'latin1'))];
    for (const kept of named.filter(({ path }) => key.startsWith(`${path}/`))) {
      if (!kept.content.sha256) {
        texts.push(snapshot(kept.file)[key.slice(kept.path.length + 1)]?.text);
      }
    }
    const file = spec.files.find((candidate) => candidate.name === key);
    // A change that was cut off may be the user's, so it stays, and may displace a folder or file.
    const displaced =
      at && Object.keys(fixers).some((f) => f.startsWith(`${key}/`) || key.startsWith(`${f}/`));
    const state = {
      was: before[key],
      now: after[key],
      texts,
      file,
      displaced,
      edited: key === edited,
    };
    check(state, `${key}: ${JSON.stringify({ was: before[key], now: after[key], texts, said })}`);
    // With nothing in its way, a conflict ends with the user's version in place.
    if (!at && file?.change === 'edit' && fixers[key] === 'everyLine') {
      assert.deepEqual(after[key], before[key]);
    }
  }
  return result;
}

function check({ was, now, texts, file, displaced, edited }, detail) {
  const fix = FIXERS[file?.fixer];
  const isSomewhere = (text) => texts.some((candidate) => candidate?.includes(text));
  if (edited) {
    assert.ok(isSomewhere(SAVED), `the save is lost: ${detail}`);
    if (was.text.includes(' unstaged')) assert.ok(isSomewhere(' unstaged'), `lost: ${detail}`);
  } else if (displaced && !fix) {
    assert.ok(was?.text === undefined || texts.includes(was.text), `lost: ${detail}`);
  } else if (!fix) {
    assert.deepEqual(now, was, detail);
  } else if (was?.text !== undefined && (file.change !== 'none' || file.fixer === 'builtin')) {
    // What another program does to a file with no unstaged change is beyond us, and git has it.
    const survives = texts.includes(was.text) || now?.text === fix(was.text);
    assert.ok(survives, `lost: ${detail}`);
  }
}
