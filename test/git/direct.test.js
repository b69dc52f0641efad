// What is read straight from git's files must be what git itself says, or nothing.
import fs from 'node:fs';
import fc from 'fast-check';
import t from 'tap';
import { readObject } from '../../dist/daemon/git/direct/objects.js';
import { stagedTrees } from '../../dist/daemon/git/direct/staged.js';
import { trackedBelowRoot } from '../../dist/daemon/git/direct/tracked-names.js';
import { enterRepository } from '../../dist/daemon/git/repository.js';
import { readStaged } from '../../dist/daemon/git/status.js';
import { Sandbox } from '../support/sandbox.js';

const sandbox = new Sandbox(t);
const name = fc.constantFrom('a', 'a.b', 'a-', 'é', 'TREE', 'z z', '😀', '\uff5e');
const edit = fc.record({
  path: fc.array(name, { minLength: 1, maxLength: 3 }).map((names) => names.join('/')),
  mode: fc.constantFrom('100644', '100755', '120000', '160000', '0', '0'),
  content: fc.nat(2),
});

for (const format of ['sha1', 'sha256']) {
  t.test(`staged changes, with ${format}`, async (t) => {
    const repo = sandbox.repo({ first: '' }, { name: format, init: [`--object-format=${format}`] });
    const context = await enterRepository(repo.context());
    const ids = ['0', '1', '2'].map((input) =>
      repo.run(['git', 'hash-object', '-w', '--stdin'], { input }).stdout.trim(),
    );
    const rounds = fc.sample(fc.array(edit, { minLength: 1, maxLength: 12 }), {
      seed: 7,
      numRuns: 24,
    });
    for (const [round, edits] of rounds.entries()) {
      const input = edits
        .map(({ path, mode, content }) => `${mode} ${ids[content]}\t${path}\0`)
        .join('');
      repo.run(
        [
          'git',
          'update-index',
          `--index-version=${round % 2 ? 4 : 2}`,
          '--replace',
          '-z',
          '--index-info',
        ],
        { input },
      );
      const expected = await readStaged(context);
      t.same(
        stagedTrees(context, 100)?.changes ?? expected,
        expected,
        'before git has written the trees',
      );
      repo.git('write-tree');
      if (round % 3 === 0) repo.git('repack', '-adq');
      t.same(stagedTrees(context, 100)?.changes, expected);
      repo.commit('--allow-empty');
    }
    repo.write({ intended: '' }).git('add', '-N', 'intended');
    repo.git('write-tree');
    t.equal(stagedTrees(context, 100), undefined);
  });
}

t.test('objects in packs, and damaged ones', async (t) => {
  const lines = Array.from({ length: 9000 }, (_, n) => `line ${n}\n`);
  const repo = sandbox.repo({ file: lines.join('') }, { name: 'packed' });
  for (let n = 0; n < 8; n++) {
    repo.stage({ file: lines.fill(`edit ${n}\n`, n * 20, n * 20 + 10).join('') }).commit();
  }
  repo.git('repack', '-adfq');
  const { repo: place } = await enterRepository(repo.context());
  for (let back = 0; back <= 8; back++) {
    const id = repo.git('rev-parse', `HEAD~${back}:file`).trim();
    t.ok(String(readObject(place, 'blob', id)) === repo.git('cat-file', 'blob', id));
  }
  const [one, other] = ['one', 'other'].map((input) =>
    repo.run(['git', 'hash-object', '-w', '--stdin'], { input }).stdout.trim(),
  );
  const fileOf = (id) => repo.path(`.git/objects/${id.slice(0, 2)}/${id.slice(2)}`);
  fs.renameSync(fileOf(other), fileOf(one));
  t.same(
    [readObject(place, 'blob', one), readObject(place, 'blob', other)],
    [undefined, undefined],
  );
});

t.test('a nested config that comes or goes in a large index', async (t) => {
  const repo = sandbox.repo({ first: '' }, { name: 'large' });
  const context = await enterRepository(repo.context());
  const id = repo.git('rev-parse', ':first').trim();
  const change = (mode, paths) => {
    repo.run(['git', 'update-index', '--index-info'], {
      input: paths.map((path) => `${mode} ${id}\t${path}\n`).join(''),
    });
    repo.git('write-tree');
    return trackedBelowRoot(context, ['config']);
  };
  t.same(
    change(
      '100644',
      Array.from({ length: 5000 }, (_, n) => `part${n % 50}/file${n}`),
    ),
    [],
  );
  t.same(change('100644', ['part1/config']), ['part1/config']);
  t.same(change('100644', ['part1/other']), ['part1/config']);
  t.same(change('0', ['part1/config']), []);
});
