// Python tools that hookd has no row for, `python -m`, and mypy.
import t from 'tap';
import { waitFor } from '../support/sandbox.js';
import { needs } from '../support/tools.js';
import { OTHER_PYTHON_INSTALL } from './installs.js';
import { installedTool, withOwnEnvironment } from './python-project.js';
import { agreesThroughRandomFiles } from './random-files.js';

const on = (command) => (names) =>
  `${command} ${names.filter((n) => /^\w+\.py$/.test(n)).join(' ')}`;

t.test('mypy through random edits', needs('python3'), async (t) => {
  const project = await withOwnEnvironment(t, {}, OTHER_PYTHON_INSTALL);
  const returning = (type, value) => `def size() -> ${type}:\n    return ${value}\n`;
  const using = (module) => `import ${module}\n\ntotal: int = ${module}.size()\n`;
  await agreesThroughRandomFiles(project, {
    rounds: 5,
    // The warm run gets a cache of its own, or it would only read what the cold run had just found.
    env: { MYPY_CACHE_DIR: '.git/mypy-warm' },
    coldEnv: { MYPY_CACHE_DIR: '.git/mypy-cold' },
    commands: [on('mypy')],
    restarts: /^\.venv/,
    versions: {
      'main.py': [using('shapes'), using('installed'), `${using('shapes')}def f(x): return x\n`],
      'shapes.py': [returning('int', 1), returning('str', '"one"'), null],
      'shapes.pyi': [null, 'def size() -> bytes: ...\n'],
      'mypy.ini': [null, '[mypy]\nstrict = True\n', '[mypy]\nignore_missing_imports = True\n'],
      [`${project.packages}/installed/__init__.py`]: [returning('int', 1), returning('float', 1.5)],
      [`${project.packages}/installed/py.typed`]: ['', null],
    },
  });
});

for (const command of ['pydocstyle', 'python -m pydocstyle']) {
  t.test(`${command} through random edits`, needs('python3'), async (t) => {
    const project = await withOwnEnvironment(t, {}, OTHER_PYTHON_INSTALL);
    const violations = `${project.packages}/pydocstyle/violations.py`;
    const original = project.repo.read(violations);
    await agreesThroughRandomFiles(project, {
      rounds: 8,
      commands: [on(command)],
      restarts: /^\.venv/,
      tidy: (text) => text.split('\n').sort().join('\n'),
      versions: {
        'a.py': ['x = 1\n', '"""Fine."""\n', '"""no stop"""\n'],
        'b.py': [null, 'def f():\n    pass\n', '"""Fine."""\n'],
        'setup.cfg': [null, '[pydocstyle]\nignore = D100\n', '[pydocstyle]\nselect = D400\n'],
        [violations]: [original, original.replaceAll('Missing docstring', 'No docstring')],
      },
    });
  });
}

t.test('a tool steps back when its import cannot be done ahead', needs('python3'), async (t) => {
  const project = await withOwnEnvironment(t, { 'own.py': '' }, OTHER_PYTHON_INSTALL);
  const main = '\ndef main():\n    print("ran")\n';
  project.write(installedTool(project, 'plain', main));
  await project.warm('plain');
  await project.agrees('one that only defines things is warm', 'plain', { shows: /ran/ });

  for (const [index, [code, reason]] of [
    ['print("hello")', /prints something/],
    ['import sys; ARGUMENTS = sys.argv[1:]', /reads sys\.argv/],
    ['import sys; TEXT = sys.stdin.read()', /reads standard input/],
    ['import time; NOW = time.time()', /reads the clock/],
    ['import datetime; YEAR = datetime.datetime.now().year', /reads the clock/],
    ['import os; PID = os.getpid()', /reads its process id/],
    ['import os; ALL = dict(os.environ)', /copies all variables/],
    ['import subprocess; subprocess.run(["touch", "made"])', /starts a program/],
    ['import threading; threading.Timer(5, print).start()', /starts a thread/],
    ['open("made", "w").close()', /writes .*made/],
    [
      'import sys; sys.path.insert(0, "."); import own',
      /own\.py, which is not part of an installed/,
    ],
  ].entries()) {
    project.write(installedTool(project, `tool${index}`, code + main));
    await project.declines(code, `tool${index}`, reason);
  }

  const caching = 'import os; os.makedirs(os.path.expanduser("~/.cache/own"), exist_ok=True)';
  project.write(installedTool(project, 'caching', caching + main));
  await project.agrees("a write to the user's caches is no reason", 'caching', { served: 'new' });
});

t.test('a tool that may prompt or leave a job behind runs cold', needs('python3'), async (t) => {
  const project = await withOwnEnvironment(t, {}, OTHER_PYTHON_INSTALL);
  let count = 0;
  const tool = (...lines) => {
    const name = `tool${count++}`;
    const code = ['import getpass, subprocess\ndef main():', ...lines].join('\n    ');
    project.write(installedTool(project, name, code));
    return name;
  };
  const query = 'subprocess.run(["git", "-C", ".", "rev-parse", "--git-dir"])';
  await project.agrees('a question to git is no reason', tool(query), { served: 'new' });
  for (const [line, reason] of [
    ['getpass.getpass()', /prompts on the terminal/],
    ['subprocess.Popen(["touch", "made"])', /starts touch/],
    ['subprocess.run(["git", "fetch", "."])', /starts git/],
  ]) {
    await project.declines(line, tool(query, line), reason);
  }
  const logging = tool('open(".git/log", "a").write("x")', 'getpass.getpass()');
  await project.declines('a prompt after a write', logging, /prompts/, { stdio: 'pty' });

  const job = 'sleep 1; seq 100000 && touch .git/survived';
  const late = `subprocess.Popen(["sh", "-c", "${job}"], start_new_session=True)`;
  t.match(await project.run(tool('open(".git/log", "a").write("x")', late)), { ran: true });
  await t.resolves(
    waitFor(() => project.repo.exists('.git/survived')),
    'a job outlives the run',
  );
});

t.test("`python -m` finds the project's modules first", needs('python3'), async (t) => {
  const project = await withOwnEnvironment(t, { 'a.py': 'x = 1\n' }, OTHER_PYTHON_INSTALL);
  const command = 'python -m pydocstyle a.py';
  await project.agrees('at first', command, { served: 'new', shows: /D100/ });
  await project.write({ 'b.py': '' }).agrees('an unrelated module appears', command);
  project.write({ 'pydocstyle.py': 'print("the project\'s own")\n' });
  await project.declines("one of the tool's name appears", command, /not part of an installed/);
});

t.test("a module of the project's own has its packages loaded", needs('python3'), async (t) => {
  const check = (word) => `"A check."\nimport sys\nimport pydocstyle\nfrom . import word\n
open("ran", "a").write("x")\nprint("${word}", word.TEXT, sys.argv[1:], __name__)\n`;
  const files = { 'own/__init__.py': '', 'own/check.py': check('a'), 'own/word.py': 'TEXT = 1\n' };
  const project = await withOwnEnvironment(t, files, OTHER_PYTHON_INSTALL);
  const command = 'python -m own.check name';
  await project.warm(command);
  t.notOk(project.repo.exists('ran'), 'a warm-up runs none of its code');
  await project.agrees('after a warm-up', command, { shows: /a 1/ });
  project.write({ 'own/word.py': 'TEXT = 22\n' });
  await project.agrees('what it imports from the project changes', command, { shows: /a 22/ });
  project.write({ 'own/check.py': check('other') });
  await project.agrees('it changes', command, { served: 'new', shows: /other/ });
  project.write({ 'own/__init__.py': 'import sys; sys.path.insert(0, "vendor")\n' });
  await project.declines('its package does something first', command, /nothing to load ahead/);
});

t.test('a terminal and a GUI share a process', needs('python3'), async (t) => {
  const project = await withOwnEnvironment(t, { 'a.py': 'x: int = ""\n' }, OTHER_PYTHON_INSTALL);
  const terminal = { stdio: 'pty', env: { TERM: 'xterm', LANG: 'C.UTF-8' } };
  await project.warm('mypy');
  await project.agrees('on a terminal', 'mypy a.py', { ...terminal, shows: '\u001B[' });
  await project.agrees('from a GUI', 'mypy a.py', { shows: /error: Incompatible/ });
  t.equal(project.pids.length, 1);
});
