import fs from 'node:fs';
import path from 'node:path';
import t from 'tap';
import { loadConfig } from '../../dist/daemon/config/load.js';
import { enterRepository } from '../../dist/daemon/git/repository.js';
import { addOrigin, committed, SideBySide } from '../support/side-by-side.js';
import { CORPUS, needsCorpus, nodeTools } from '../support/tools.js';

const moon = path.join(await nodeTools(['@moonrepo/cli@2.5.5']), '.bin');
const both = new SideBySide(
  t,
  {
    bin: moon,
    install(repo) {
      const { code, output } = repo.run(['moon', 'sync', 'hooks']);
      if (code !== 0) throw new Error(output);
    },
  },
  { PROTO_OFFLINE: '1', MOON_TELEMETRY: 'false', MOON_VERSION_CHECK: 'false' },
);

const workspace = (fields, name = '.moon/workspace.yml') => ({
  [name]: JSON.stringify(fields, null, 2),
});
const withHooks = (hooks, name) => workspace({ vcs: { hooks } }, name);
const load = async (files) => loadConfig(await enterRepository(both.repo().write(files).context()));

t.test('commands are the lines of one script, run at the root', async (t) => {
  const hooks = {
    'pre-commit': ['rec first', 'grep -q good a', 'rec second'],
    'prepare-commit-msg': ['rec ${ARG0#"$PWD"/} "$ARG1" ${ARG2}', 'printenv ARG2'],
    'commit-msg': ['word=$1', 'cd sub', 'rec "$word" $#', 'test ! -e ../stop | cat', 'rec last'],
    'pre-push': ['read -r ref rest', 'rec $ARG1 $ref'],
    'post-commit': [],
  };
  const play = (repo) => {
    const refused = committed(repo.stage({ a: 'bad\n' }));
    const passed = committed(repo.write({ a: 'good\n' }));
    const piped = committed(repo.write({ stop: '' })).slice(-1);
    addOrigin(repo);
    repo.run(['git', 'push', '-q', 'origin', 'main:other'], { cwd: repo.path('sub') });
    return [refused, passed, piped, repo.log()].map((log) => log.join(' '));
  };
  const message = '.git/COMMIT_EDITMSG';
  both.agree(t, { ...withHooks(hooks), 'sub/b': '' }, play, [
    'refused [first]',
    `passed [first] [second] [.moon/hooks/prepare-commit-msg][${message}][message] /sub[${message}][1] /sub[last]`,
    `/sub[${message}][1]`,
    '[origin][refs/heads/main]',
  ]);
});

t.test('the hooks of the last file that has any', async (t) => {
  const files = {
    ...workspace(
      { extends: ['./a.yml', './b.yml'], vcs: { provider: 'gitlab' } },
      '.config/moon/workspace.json',
    ),
    ...withHooks({ 'pre-commit': ['rec a'], 'post-commit': ['rec after'] }, '.config/moon/a.yml'),
    ...withHooks({ 'pre-commit': ['rec b'] }, '.config/moon/b.yml'),
  };
  both.agree(t, files, (repo) => committed(repo), ['passed', '[b]']);
});

t.test("hookd install over moon's own", async (t) => {
  for (const folder of ['.moon', '.config/moon']) {
    const repo = both.repo(withHooks({ 'pre-commit': ['rec once'] }, `${folder}/workspace.yml`));
    both.peer.install(repo);
    t.match(repo.hookd('install').output, /What runs now:\n +pre-commit +rec once/);
    t.match(repo.commit('--allow-empty').output, /rec once\.+Passed/);
    t.strictSame(repo.log(), ['[once]']);
  }
  const old = both.repo(withHooks({ 'pre-commit': ['rec once'] }));
  old.write({
    '.moon/hooks/pre-commit.sh': '#!/bin/sh\nrec once\n',
    '.git/hooks/pre-commit': '#!/bin/sh\n./.moon/hooks/pre-commit.sh $1 $2 $3\n',
  });
  t.strictSame(committed(old.install()), ['passed', '[once]'], "moon 1's shim");
});

t.test('a call to lint-staged is served', async (t) => {
  const repo = both.repo({
    ...withHooks({ 'pre-commit': ['npx --no lint-staged', 'rec after'] }),
    '.lintstagedrc.json': '{"*.txt": "fix"}',
  });
  t.strictSame(committed(repo.install().stage({ 'a.txt': 'x\n' })), ['passed', '[after]']);
  t.equal(repo.git('show', 'HEAD:a.txt'), 'X\n');
});

t.test('a workspace with no hooks leaves the repository to another config', async (t) => {
  const husky = { '.husky/pre-commit': 'true\n' };
  for (const files of [
    workspace({ projects: [] }),
    withHooks({ 'pre-commit': [] }),
    { '.moon/workspace.pkl': '// hooks\n' },
  ]) {
    t.equal((await load({ ...files, ...husky })).format, 'husky');
  }
});

t.test('what cannot be read is named', async (t) => {
  await t.rejects(
    load(withHooks({ 'pre-commit': 'a' })),
    /workspace.yml:4: vcs.hooks.pre-commit: expected a list/,
  );
  await t.rejects(
    load({ '.moon/workspace.pkl': 'vcs { hooks {} }' }),
    /workspace.pkl is in a syntax/,
  );
  await t.rejects(load(workspace({ extends: './gone.yml' })), /\.moon\/gone.yml does not exist/);
  t.match((await load(withHooks({ precommit: ['a'] }))).warnings, [
    /precommit: git never fires.*`pre-commit`/,
  ]);
  const remote = both.repo().write(workspace({ extends: 'https://example.com/w.yml' }));
  t.match(
    remote.hookd('validate-config', '.moon/workspace.yml').output,
    /extends: a URL is not fetched/,
  );
});

t.test('the corpus loads', needsCorpus, async (t) => {
  const folder = path.join(CORPUS, 'moon');
  for (const name of fs.readdirSync(folder)) {
    const files = { '.moon/workspace.yml': fs.readFileSync(path.join(folder, name)) };
    const { format, events, warnings } = await load(files);
    t.strictSame([format, events, warnings], ['moon', ['pre-commit'], []], name);
  }
});
