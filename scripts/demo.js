// `npm start`: shows hookd at work in a throw-away repository.
// `npm start -- PATH`: sets it up in the repository at PATH.
import path from 'node:path';
import { CLI, Folder, Sandbox } from '../test/support/sandbox.js';

const CONFIG = `repos:
  - repo: https://github.com/pre-commit/pre-commit-hooks
    rev: v6.0.0
    hooks:
      - id: trailing-whitespace
      - id: check-json
  - repo: local
    hooks:
      - id: no-todo
        name: no TODO
        language: pygrep
        entry: TODO
        types: [markdown]
`;

const [target] = process.argv.slice(2);
if (target === undefined) await demonstrate();
else installIn(path.resolve(process.env.INIT_CWD ?? '', target));

function installIn(folder) {
  const here = new Folder({ env: process.env }, process.cwd());
  process.exitCode = here.run([process.execPath, CLI, '-C', folder, 'init'], {
    stdio: 'inherit',
  }).code;
  if (process.exitCode === 0) {
    console.log('\nTo have the `hookd` command on your PATH, run `npm link` here.');
  }
}

async function demonstrate() {
  const sandbox = new Sandbox();
  try {
    const repo = sandbox.repo({ '.pre-commit-config.yaml': CONFIG }, { name: 'sample' });
    const show = (label, argv, expected) => {
      console.log(`$ ${label}`);
      const started = performance.now();
      const { code } = repo.run(argv, {
        stdio: ['ignore', 1, 1],
        env: { TERM: process.env.TERM, NO_COLOR: process.env.NO_COLOR },
      });
      const ms = Math.round(performance.now() - started);
      if (argv[0] === 'git') console.log(`=> ${code === 0 ? 'committed' : 'refused'} in ${ms} ms`);
      if (code !== expected) throw new Error(`\`${label}\` ended with ${code}, not ${expected}`);
    };
    const hookd = (command) => show(`hookd ${command}`, [process.execPath, CLI, command], 0);
    const commit = (expected) => show('git commit', ['git', 'commit', '-qm', 'sample'], expected);

    console.log('# A repository with an ordinary .pre-commit-config.yaml');
    hookd('install');
    hookd('start');
    console.log('\n# Broken JSON, a trailing space and a TODO');
    repo.stage({
      'settings.json': '{"theme": "dark",}\n',
      'notes.md': '# Notes \n\nTODO: write them\n',
    });
    commit(1);
    console.log('\n# Mended');
    repo.stage({ 'settings.json': '{"theme": "dark"}\n', 'notes.md': '# Notes\n' });
    commit(0);
    console.log(
      '\n# Only what is staged is judged: an unstaged TODO is neither refused nor touched',
    );
    repo
      .stage({ 'notes.md': '# Notes\n\nFirst.\n' })
      .write({ 'notes.md': '# Notes\n\nFirst.\nTODO: second\n' });
    commit(0);
    console.log();
    hookd('status');
    console.log('\nTo use it in a repository of your own: npm start -- PATH');
  } finally {
    await sandbox.dispose();
  }
}
