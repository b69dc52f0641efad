// A warm run says what it left in each file, so that its fix can be told from an editor's save.
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import t from 'tap';
import { waitFor } from '../support/sandbox.js';
import { needs, nodeTools, pythonTools } from '../support/tools.js';
import { NODE_INSTALLS, PYTHON_INSTALL } from './installs.js';
import { Project } from './support.js';

const modules = await nodeTools(NODE_INSTALLS.current);
const sha256 = (text) => createHash('sha256').update(text).digest('hex');

/** Holds `written` to these contents. Caches that a tool keeps outside the project are left out. */
function wrote({ t, repo }, result, contents, name) {
  const inside = (file) => file.startsWith(repo.dir + path.sep);
  const digests = Object.entries(contents ?? {}).map(([file, text]) => [
    repo.path(file),
    sha256(text),
  ]);
  t.strictSame(
    {
      ran: result.ran || result.reason,
      written: result.written && Object.fromEntries([...result.written].filter(([f]) => inside(f))),
    },
    { ran: true, written: contents && Object.fromEntries(digests) },
    name,
  );
}

async function reportsItsFix(project, command, file, before, after) {
  project.write({ [file]: before });
  wrote(project, await project.run(`${command} ${file}`), { [file]: after }, command);
  wrote(project, await project.run(`${command} ${file}`), {}, `${command} with nothing to fix`);
}

/** The tool runs the code in `.git/work`, and then waits while `a.txt` is saved over. */
async function runWithSave(project, command, work) {
  const { repo } = project;
  project.write({ '.git/work': work, 'a.txt': 'old\n' });
  fs.rmSync(repo.path('.git/waiting'), { recursive: true, force: true });
  const running = project.run(command);
  await waitFor(() => repo.exists('.git/waiting'));
  project.write({ 'a.txt': 'saved\n' });
  fs.rmdirSync(repo.path('.git/waiting'));
  return running;
}

t.test('Node tools', async (t) => {
  const project = new Project(t, {
    'eslint.config.mjs': "export default [{ rules: { 'no-extra-semi': 2 } }];",
    '.stylelintrc.json': '{"rules":{"color-hex-length":"short"}}',
  }).install(modules);
  await reportsItsFix(project, 'prettier --write', 'a.js', '"é"', '"é";\n');
  await reportsItsFix(project, 'eslint --fix', 'a.js', 'a;;\n', 'a;\n');
  await reportsItsFix(project, 'stylelint --fix', 'a.css', 'a{color:#ffffff}', 'a{color:#fff}');
  await reportsItsFix(project, 'markdownlint --fix', 'a.md', '#  A\n', '# A\n');
});

t.test('every way in which Node writes', async (t) => {
  const project = new Project(t, {
    'a.js': 'a;\n',
    'prettier.config.mjs': `import fs from 'node:fs';
      import { execSync } from 'node:child_process';
      import { Worker } from 'node:worker_threads';
      await eval('(async () => {' + fs.readFileSync('.git/work') + '})()');
      fs.mkdirSync('.git/waiting');
      while (fs.existsSync('.git/waiting')) await new Promise((go) => setTimeout(go, 10));
      export default {};`,
  }).install(modules);
  fs.symlinkSync('a.txt', project.repo.path('link'));
  const fixed = { 'a.txt': 'new' };
  for (const [work, contents] of [
    ["fs.writeFileSync('link', '6e6577', 'hex')", fixed],
    ["await new Promise((go) => fs.writeFile('a.txt', 'new', go))", fixed],
    ["await fs.promises.appendFile('a.txt', 'new')", { 'a.txt': 'old\nnew' }],
    ["fs.writeFileSync('a.txt', 'new', { flag: 'a' })", { 'a.txt': 'old\nnew' }],
    [
      "const f = await fs.promises.open('a.txt', 'w'); await f.write('new'); await f.close()",
      fixed,
    ],
    ["await new Promise((go) => fs.createWriteStream('a.txt').end('new').on('close', go))", fixed],
    ["fs.writeFileSync('t', 'new'); fs.renameSync('t', 'a.txt')", fixed],
    ["fs.writeFileSync('t', 'new'); fs.copyFileSync('t', 'a.txt'); fs.rmSync('t')", fixed],
    ["await fs.promises.writeFile('no/a.txt', 'new').catch(() => {})", {}],
    ["fs.writeSync(fs.openSync('a.txt', 'w'), 'never closed')", undefined],
    ["await fs.promises.writeFile('a.txt', ['half', null]).catch(() => {})", undefined],
    ["fs.unlinkSync('a.txt')", undefined],
    ["execSync('echo new > a.txt')", undefined],
    ["new Worker('', { eval: true })", undefined],
    ['', {}],
  ]) {
    wrote(project, await runWithSave(project, 'prettier --check a.js', work), contents, work);
  }
});

t.test('Python tools', needs('python3'), async (t) => {
  const project = new Project(t).usePath(await pythonTools(PYTHON_INSTALL));
  await reportsItsFix(project, 'black', 'a.py', 'a=1\n', 'a = 1\n');
  await reportsItsFix(project, 'isort', 'a.py', 'import re, os\n', 'import os\nimport re\n');
  await reportsItsFix(project, 'pyupgrade', 'a.py', 'set(())\n', 'set()\n');
  await reportsItsFix(project, 'codespell -w', 'a.txt', 'abandonned\n', 'abandoned\n');
  await reportsItsFix(project, 'trailing-whitespace-fixer', 'a.txt', 'a \n', 'a\n');
  project.write({ 'a.txt': 'a\n\n' });
  wrote(project, await project.run('end-of-file-fixer a.txt'), { 'a.txt': 'a\n' }, 'truncating');
  wrote(project, await project.run('end-of-file-fixer a.txt'), {}, 'opening only to read');
});

t.test('every way in which Python writes', needs('python3'), async (t) => {
  const project = new Project(t, {
    'a.py': '',
    '.flake8': '[flake8:local-plugins]\nextension = X = mine:check\npaths = .\n',
    'mine.py': [
      'import os, pathlib, shutil, subprocess, tempfile, time',
      'exec(open(".git/work").read())',
      'os.mkdir(".git/waiting")',
      'while os.path.exists(".git/waiting"): time.sleep(0.01)',
      'def check(tree): return []',
    ].join('\n'),
  }).usePath(await pythonTools(PYTHON_INSTALL));
  fs.symlinkSync('a.txt', project.repo.path('link'));
  const fixed = { 'a.txt': 'new' };
  for (const [work, contents] of [
    ['open("link", "w").write("new")', fixed],
    ['pathlib.Path("a.txt").write_bytes(b"new")', fixed],
    ['with open("a.txt", "a") as f: f.write("new")', { 'a.txt': 'old\nnew' }],
    [
      'd, t = tempfile.mkstemp(dir=".")\nos.fdopen(d, "w").write("new")\nos.replace(t, "a.txt")',
      fixed,
    ],
    ['open("t", "w").write("new"); shutil.copyfile("t", "a.txt"); os.remove("t")', fixed],
    ['try: open("no/a.txt", "w")\nexcept OSError: pass', {}],
    ['os.write(os.open("a.txt", os.O_WRONLY), b"never closed")', undefined],
    ['os.remove("a.txt")', undefined],
    ['subprocess.run("echo new > a.txt", shell=True)', undefined],
    ['', {}],
  ]) {
    wrote(project, await runWithSave(project, 'flake8 a.py', work), contents, work);
  }
});
