// What a config and its commands can see and set, beside the real lint-staged.
import fs from 'node:fs';
import path from 'node:path';
import t from 'tap';
import { Sandbox } from '../support/sandbox.js';
import { nodeTools } from '../support/tools.js';
import { compare, json, observe, project, sorted } from './twins.js';

const sandbox = new Sandbox(t);
const commit = (repo) => observe(repo.stage({ 'a.js': 'x\n' }));
const printing = (...names) => `sh -c 'echo ${names.map((n) => `"$${n}"`).join(' ')} >> "$LOG"'`;

t.test('process.exitCode fails the run', async (t) => {
  for (const config of [
    'export default { "*.js": () => { process.exitCode = 1; return []; } };',
    'export default { "*.js": { title: "t", task: async () => { process.exitCode = 2; } } };',
    'process.exitCode = 1; export default { "*.js": "true" };',
  ]) {
    t.notOk(compare(t, sandbox, { 'lint-staged.config.mjs': config }, commit).passed);
  }
});

t.test('commands see the variables that a config sets or deletes', async (t) => {
  const show = JSON.stringify(printing('AT_LOAD', 'IN_FUNCTION', 'GIT_AUTHOR_NAME'));
  const config = `process.env.AT_LOAD = 'a';
    const set = () => { process.env.IN_FUNCTION = 'b'; delete process.env.GIT_AUTHOR_NAME; return ${show}; };
    export default { '*.js': [set, ${show}] };`;
  const files = { 'lint-staged.config.mjs': config, '.husky/pre-commit': 'lint-staged\n' };
  t.same(compare(t, sandbox, files, commit).log, ['a b ', 'a b ']);
});

t.test("a function finds the project's programs", async (t) => {
  const config = `import { execSync } from 'node:child_process';
    export default { '*.js': () => { execSync('note found'); return []; } };`;
  const { log } = compare(t, sandbox, { 'lint-staged.config.mjs': config }, commit);
  t.same(log, ['found in /repo: []']);
});

t.test("in a linked worktree, git's variables are not passed on", async (t) => {
  const config = `const seen = ['GIT_DIR', 'GIT_WORK_TREE', 'GIT_LITERAL_PATHSPECS'].filter((n) => n in process.env);
    export default { '*.js': ['sh -c "cd web; git add gen"', () => 'note ' + seen.length] };`;
  const files = { 'lint-staged.config.mjs': config, '.husky/pre-commit': 'lint-staged\n' };
  const { names, log } = compare(t, sandbox, files, (repo) => {
    const linked = sandbox.folder(`${repo.dir} linked`);
    repo.git('worktree', 'add', '-q', '--detach', linked.dir);
    for (const name of ['node_modules', '.husky/_'].filter((each) => repo.exists(each))) {
      fs.cpSync(repo.path(name), linked.path(name), { recursive: true });
    }
    linked.stage({ 'a.js': 'x\n' }).write({ 'web/gen': 'made\n' });
    const { log } = observe(linked, ['--literal-pathspecs', 'commit', '-qm', 'change']);
    return { log, names: linked.git('show', '--name-only', '--format=') };
  });
  t.same([names, log], ['a.js\nweb/gen\n', ['0 in /repo: []']]);
});

t.test("a call through npm has npm's variables", async (t) => {
  const names = `lifecycle_event lifecycle_script command execpath node_execpath config_user_agent
    config_local_prefix config_save_exact package_name package_version package_json package_config_port`;
  const files = {
    '.npmrc': 'save-exact=true\n',
    'package.json': json({
      name: 'p',
      version: '1.2.3',
      config: { port: 80 },
      scripts: { staged: 'lint-staged --quiet' },
      'lint-staged': { '*.js': printing('INIT_CWD', ...names.split(/\s+/).map((n) => `npm_${n}`)) },
    }),
  };
  for (const script of ['npm run staged', 'true\nnpm run staged', 'npx --no -- lint-staged']) {
    const { log } = compare(t, sandbox, { ...files, '.husky/pre-commit': `${script}\n` }, commit);
    t.match(log, [/^\/repo (staged lint-staged --quiet|npx)/]);
  }
});

t.test('configs count when they are only in subfolders, or untracked', async (t) => {
  const { log } = compare(t, sandbox, { 'a/.lintstagedrc': '{"*.js": "note a"}' }, (repo) => {
    observe(repo.stage({ 'a/first.js': '' }));
    repo.write({ 'b/.lintstagedrc': '{"*.js": "note b"}' });
    return sorted(observe(repo.stage({ 'a/x.js': '', 'b/y.js': '' })));
  });
  t.same(log, ['a in /repo/a: [/repo/a/x.js]', 'b in /repo/b: [/repo/b/y.js]']);
});

t.test('a nested config that cannot be evaluated fails the run', async (t) => {
  const repo = project(sandbox, {
    '.lintstagedrc': '{"*.js": "true"}',
    'web/lint-staged.config.mjs': 'import "absent"; export default {};',
  }).install();
  t.match(repo.stage({ 'web/a.js': '' }).commit(), {
    code: 1,
    stderr: /web\/lint-staged.config.mjs could not be evaluated/,
  });
});

t.test("Yarn's Plug'n'Play", async (t) => {
  const yarn = path.join(await nodeTools(['@yarnpkg/cli-dist@4.9.2']), '.bin');
  const registry = sandbox.folder('.').run(['npm', 'config', 'get', 'registry']).stdout.trim();
  const env = {
    PATH: `${yarn}:${sandbox.env.PATH}`,
    NODE_EXTRA_CA_CERTS: process.env.NODE_EXTRA_CA_CERTS,
    YARN_NPM_REGISTRY_SERVER: registry,
    YARN_GLOBAL_FOLDER: sandbox.folder('yarn').dir,
    YARN_ENABLE_TELEMETRY: '0',
  };
  const files = {
    '.gitignore': '.yarn\n.pnp.*\n',
    '.husky/pre-commit': 'yarn lint-staged\n',
    'package.json': json({ devDependencies: { 'lint-staged': '16.4.0', judge: 'file:./judge' } }),
    'judge/package.json': json({ name: 'judge', version: '1.0.0', bin: 'bin.js' }),
    'judge/index.js': 'module.exports = "judge";',
    'judge/bin.js': 'process.exit(process.argv[2].endsWith("bad.js") ? 1 : 0);',
    '.lintstagedrc': '{"*.txt": "true"}',
    'web/lint-staged.config.cjs': 'module.exports = { "*.js": require("judge") };',
  };
  const repo = sandbox.repo(files, { name: 'pnp' });
  t.match(repo.run(['yarn', 'install'], { env }), { code: 0 });
  const verdict = (name) => {
    repo.git('reset', '-q');
    return repo.stage({ [name]: '' }).run(['git', 'commit', '-qm', 'x'], { env }).code;
  };
  repo.install();
  t.same(['web/good.js', 'web/bad.js'].map(verdict), [0, 1], 'called by a script');
  const withBrokenConfig = (name) => {
    repo.write({ 'web/lint-staged.config.cjs': 'require("missing");' });
    const code = verdict(name);
    repo.git('checkout', '--', 'web/lint-staged.config.cjs');
    return code;
  };
  t.equal(withBrokenConfig('a.txt'), 1, 'a config that cannot be evaluated fails the run');
  repo.git('rm', '-rq', '.husky');
  t.same(['web/also-good.js', 'web/bad.js'].map(verdict), [0, 1], 'and by itself');
  t.equal(withBrokenConfig('b.txt'), 1, 'where such a config fails it too');
});
