// The configs of simple-git-hooks and of husky 4, under the real tool and under hookd.
import fs from 'node:fs';
import path from 'node:path';
import t from 'tap';
import { nodeTools } from '../support/tools.js';
import { commit, json, must, Team } from './support.js';

const simple = await nodeTools(['simple-git-hooks@2.14.0']);
const husky = await nodeTools(['husky@4.3.8']);
const team = new Team(t, { bins: [path.join(simple, '.bin')] });

/** What `play` returns must be `expected`, with the real tool installed and with hookd alone. */
function agree(t, files, installReal, play, expected) {
  t.strictSame(
    play(installReal(team.repo(files))),
    expected,
    `the original: ${Object.keys(files)}`,
  );
  t.strictSame(play(team.repo(files).install()), expected, 'hookd');
}

t.test('simple-git-hooks', async (t) => {
  const hooks = (word) => ({ 'pre-commit': `ran ${word}`, preserveUnused: true });
  const manifest = { 'package.json': json({ 'simple-git-hooks': hooks('package') }) };
  const install = (repo) => must(repo, ['simple-git-hooks']);
  const places = {
    '.simple-git-hooks.cjs': `module.exports = { ['pre-' + 'commit']: 'ran file' };`,
    'simple-git-hooks.js': `module.exports = ${json(hooks('file'))}`,
    '.simple-git-hooks.mjs': `export default ${json(hooks('file'))}`,
    'simple-git-hooks.json': json(hooks('file')),
  };
  for (const [name, text] of Object.entries(places)) {
    agree(t, { ...manifest, [name]: text }, install, commit, ['file']);
  }
  agree(
    t,
    {
      'package.json': json({ scripts: { prepare: 'simple-git-hooks conf/h.json' } }),
      'conf/h.json': json(hooks('named')),
    },
    (repo) => must(repo, ['npm', 'run', 'prepare']),
    commit,
    ['named'],
  );
  agree(
    t,
    {
      'web/package.json': json({
        devDependencies: { 'simple-git-hooks': '2' },
        'simple-git-hooks': { 'pre-commit': 'ran "$(ls -d web)"' },
      }),
    },
    (repo) => must(repo, ['sh', '-c', 'cd web && simple-git-hooks']),
    commit,
    ['web'],
  );
  agree(
    t,
    {
      'simple-git-hooks.json': json({ 'commit-msg': 'false; ran "$WORD:${1##*/}"' }),
      rc: 'WORD=rc\n',
    },
    install,
    (repo) =>
      [{}, { SIMPLE_GIT_HOOKS_RC: './rc' }, { SKIP_SIMPLE_GIT_HOOKS: '1' }].map((env) =>
        commit(repo, env),
      ),
    [[':COMMIT_EDITMSG'], ['rc:COMMIT_EDITMSG'], []],
  );
});

t.test(
  'simple-git-hooks: its call to lint-staged is served, and the rest still runs',
  async (t) => {
    const manifest = {
      'simple-git-hooks': { 'pre-commit': 'npx lint-staged && ran check && false' },
      'lint-staged': { '*.js': 'ran lint' },
    };
    const repo = team.repo({ 'package.json': json(manifest) }).install();
    t.strictSame(commit(repo), ['lint', 'check', 'refused']);
    repo.write({ 'package.json': json({ 'simple-git-hooks': { precommit: 'true' } }) });
    t.match(commit(repo).output, /package.json:3: .*precommit.*Did you mean `pre-commit`/);
  },
);

t.test('a package.json that does not parse is a fault, and not a lack of hooks', async (t) => {
  const hooks = { 'pre-commit': 'ran check' };
  for (const manifest of [{ husky: { hooks } }, { 'simple-git-hooks': hooks }]) {
    const repo = team.repo({ 'package.json': json(manifest) }).install();
    repo.write({ 'package.json': json(manifest).replace('\n', '\n<<<<<<< HEAD\n') });
    t.match(commit(repo), { length: 1, 0: 'refused', output: /package\.json:2/ });
  }
});

t.test('husky 4', async (t) => {
  const install = (folder) => (repo) => {
    const cwd = repo.path(folder);
    fs.mkdirSync(path.join(cwd, 'node_modules/.bin'), { recursive: true });
    fs.symlinkSync(
      path.join(husky, '.bin/husky-run'),
      path.join(cwd, 'node_modules/.bin/husky-run'),
    );
    const env = { INIT_CWD: cwd, npm_config_user_agent: 'npm/10.0.0' };
    return must(repo, [process.execPath, path.join(husky, 'husky/husky.js'), 'install'], env);
  };
  const manifest = (fields) => json({ devDependencies: { husky: '^4.3.8' }, ...fields });
  const places = {
    '.huskyrc': 'hooks:\n  pre-commit: ran file\n',
    'husky.config.js': 'module.exports = { hooks: { "pre-commit": "ran file" } };',
    'package.json': manifest({ description: 'pre-commit', scripts: { precommit: 'ran file' } }),
  };
  for (const [name, text] of Object.entries(places)) {
    agree(t, { 'package.json': manifest(), [name]: text }, install(''), commit, ['file']);
  }
  const hooks = { 'commit-msg': 'ran "${PWD##*/}:$HUSKY_GIT_PARAMS:$WORD"' };
  team.sandbox.folder('home').write({ '.huskyrc': 'export WORD=rc\n' });
  agree(
    t,
    { 'web/package.json': manifest({ husky: { hooks } }) },
    install('web'),
    (repo) => [commit(repo), commit(repo, { HUSKY_SKIP_HOOKS: '1' })],
    [['web:.git/COMMIT_EDITMSG:rc'], []],
  );
});
