import fs from 'node:fs';
import path from 'node:path';
import t from 'tap';
import { needs } from '../support/tools.js';
import { withOwnEnvironment } from './python-project.js';

const LONG = `x = [${'1000, '.repeat(13)}1]\n`;

// `files` fail under `command`, and pass once `config` or `nearer` is written.
const TOOLS = {
  black: {
    command: 'black --check src/a.py',
    stdin: 'black --stdin-filename a.py -',
    fix: 'black src/a.py',
    files: { 'src/a.py': "x = 'a'\n" },
    config: { 'pyproject.toml': '[tool.black]\nskip-string-normalization = true\n' },
    nearer: { 'src/pyproject.toml': '[tool.black]\nskip-string-normalization = true\n' },
  },
  isort: {
    command: 'isort --check src/a.py',
    stdin: 'isort --filename a.py -',
    fix: 'isort src/a.py',
    files: { 'src/a.py': 'import zebra\n\nimport mine\n' },
    config: { 'setup.cfg': '[isort]\nknown_first_party = mine\n' },
    // It takes for the project's own what it finds in the folder that it captured on import.
    nearer: { 'mine.py': '' },
  },
  flake8: {
    stdin: 'flake8 --stdin-display-name a.py -',
    command: 'flake8 a.py b.py',
    files: { 'a.py': LONG, 'b.py': LONG },
    config: { '.flake8': '[flake8]\nmax-line-length = 100\n' },
    nearer: { 'setup.cfg': '[flake8]\nignore = E501\n' },
  },
  codespell: {
    command: 'codespell a.txt',
    stdin: 'codespell -',
    fix: 'codespell -w a.txt',
    files: { 'a.txt': 'abandonned\n' },
    config: { '.codespellrc': '[codespell]\nignore-words-list = abandonned\n' },
    nearer: { 'setup.cfg': '[codespell]\nskip = *.txt\n' },
  },
  yamllint: {
    stdin: 'yamllint -',
    command: 'yamllint a.yaml',
    files: { 'a.yaml': '---\na:   1\n' },
    config: { '.yamllint.yaml': 'rules: {}\n' },
    nearer: { '.yamllint': 'rules: {}\n' },
  },
  pyupgrade: {
    stdin: 'pyupgrade -',
    fix: 'pyupgrade --py39-plus a.py',
    files: { 'a.py': 'x = set([1])\n' },
  },
  'check-ast': { command: 'check-ast a.py', files: { 'a.py': 'def (\n' } },
  'check-builtin-literals': {
    command: 'check-builtin-literals a.py',
    files: { 'a.py': 'dict()\n' },
  },
  'check-docstring-first': {
    command: 'check-docstring-first a.py',
    files: { 'a.py': 'x\n"""a"""\n' },
  },
  'debug-statement-hook': {
    command: 'debug-statement-hook a.py',
    files: { 'a.py': 'import pdb\n' },
  },
  'double-quote-string-fixer': {
    fix: 'double-quote-string-fixer a.py',
    files: { 'a.py': '"a"\n' },
  },
};

t.test('each tool', needs('python3'), async (t) => {
  const project = await withOwnEnvironment(t);
  const remove = (files) => Object.keys(files).forEach((f) => fs.rmSync(project.repo.path(f)));
  for (const [name, tool] of Object.entries(TOOLS)) {
    const { command = tool.fix, files, fix } = tool;
    project.write(files);
    await project.warm(command);
    const { exitCode } = await project.agrees(`${name}: after a warm-up`, command);
    t.not(exitCode, 0, `${name}: the file is a bad one`);
    for (const change of ['config', 'nearer'].filter((change) => tool[change])) {
      project.write(tool[change]);
      await project.agrees(`${name}: ${change} appears`, command, { code: 0 });
      remove(tool[change]);
    }
    const [input] = Object.values(files);
    if (tool.stdin) {
      await project.agrees(`${name}: on standard input`, tool.stdin, {
        stdio: 'separate',
        input,
        shows: /\w/,
      });
    }
    if (fix && fix !== command) await project.agrees(`${name}: fixing`, fix);

    // Every one of them is served by the same code from here on, but imports other things.
    const module = /^from (\S+) import/m.exec(project.repo.read(`.venv/bin/${name}`))[1];
    const source = [`${module.replaceAll('.', '/')}.py`, `${module}/__init__.py`]
      .map((file) => `${project.packages}/${file}`)
      .find((file) => project.repo.exists(file));
    // The compiled modules of black and isort would be loaded in place of their source.
    const compiled = source.replace(/py$/, 'cpython');
    for (const file of fs.readdirSync(project.repo.path(path.dirname(source)))) {
      if (file.startsWith(path.basename(compiled))) {
        remove({ [`${path.dirname(source)}/${file}`]: 1 });
      }
    }
    const entry = /^from \S+ import (\w+)/m.exec(project.repo.read(`.venv/bin/${name}`))[1];
    project.edit(source, (text) => text + upgraded(entry));
    await project.agrees(`${name}: it is upgraded`, command, {
      served: 'new',
      shows: /hello None/,
    });
    const env = { GREETING: 'you' };
    await project.agrees(`${name}: a variable changes`, command, {
      served: 'new',
      env,
      shows: /you/,
    });
    await project.agrees(`${name}: it crashes`, command, {
      env: { ...env, END: '1/0' },
      shows: /Traceback/,
    });
    await project.agrees(`${name}: it exits`, command, {
      env: { ...env, END: 'os._exit(9)' },
      code: 9,
    });
    await project.warmTools.release();
  }
});

function upgraded(entry) {
  return `
import os, sys
_greeting = os.environ.get("GREETING")
def ${entry}():
    print("hello", _greeting)
    exec(os.environ.get("END", ""))
`;
}

t.test('a forked run ends as a cold one does', needs('python3'), async (t) => {
  const project = await withOwnEnvironment(t, {
    'a.yaml': 'a:   1\n',
    'a.py': "x='a'\n",
    'b.py': 'y=1\n',
  });
  const terminal = { stdio: 'pty', env: { TERM: 'xterm' } };
  await project.run('yamllint a.yaml', terminal);
  await project.agrees('colours', 'yamllint a.yaml', { ...terminal, shows: '\u001B[' });
  project.write({
    'a.txt': "abandonned teh dosen’t dosen't cant zork\n",
    words: 'teh->tea\nzork->fork\n',
  });
  await project.warm('codespell');
  for (const flags of ["-L teh,dosen't", '-D words -D -', '-D - -D words', '--builtin rare']) {
    await project.agrees(`dictionaries: ${flags}`, `codespell ${flags} a.txt`, { code: 65 });
  }
  await project.warm('black');
  const tidy = (text) => text.split('\n').sort().join('\n');
  await project.agrees('workers of its own', 'black a.py b.py', { tidy, shows: /2 files/ });

  project.edit(`${project.packages}/yamllint/cli.py`, (text) => text + upgraded('run'));
  await project.warm('yamllint');
  const input = 'é\0'.repeat(200_000);
  for (const END of ['', 'print(sys.stdin.read())']) {
    await project.agrees('much input', 'yamllint', { stdio: 'separate', input, env: { END } });
  }
  for (const [name, END] of Object.entries({
    'a message for exit': 'sys.exit("no")',
    'a large exit code': 'sys.exit(259)',
    'exit handlers': 'import atexit; atexit.register(print, "last")',
    'threads at work': 'import threading; threading.Timer(0.05, print, ["late"]).start()',
    'a file left open': 'sys.kept = open("left", "w"); sys.kept.write("text")',
    'buffered output': 'print("error", file=sys.stderr); print("x" * 300000)',
    'a child that holds the output': 'os.system("sleep 1 &")',
    'what it can see':
      'print(sys.argv, sys.path, sys.stdin.read(), sys.modules["__main__"].__file__)',
    'a signal': 'sys.stdout.flush(); os.kill(os.getpid(), 9)',
  })) {
    await project.agrees(name, ['yamllint', 'é b.yaml'], { env: { END } });
  }
  await project.agrees('the umask', 'yamllint', {
    env: { END: 'open("made", "w")' },
    umask: 0o077,
    served: 'new',
  });

  project.edit(`${project.packages}/yamllint/cli.py`, (text) => `${text}print("on import")\n`);
  await project.declines('output on import', 'yamllint a.yaml', /prints something/);
});

t.test('flake8 plugins', needs('python3'), async (t) => {
  const project = await withOwnEnvironment(t, { 'a.py': 'x = 1\n' });
  await project.agrees('without any', 'flake8 a.py', { served: 'new', code: 0 });
  project.write({
    [`${project.packages}/mine-1.dist-info/METADATA`]: 'Name: mine\nVersion: 1\n',
    [`${project.packages}/mine-1.dist-info/entry_points.txt`]:
      '[flake8.extension]\nX1 = mine:check\n',
    [`${project.packages}/mine.py`]: `import os
WORD = open("word").read() if os.path.exists("word") else "nothing"
class Files:
    stat = os.stat
def check(tree):
    Files().stat(".")
    yield 1, 0, "X100 " + WORD, None
`,
  });
  await project.agrees('one is installed', 'flake8 a.py', { served: 'new', shows: /nothing/ });
  for (const word of ['first', 'other']) {
    project.write({ word });
    await project.agrees('what it read on import changes', 'flake8 a.py', {
      served: 'new',
      shows: word,
    });
  }
  await project.agrees('nothing changes', 'flake8 a.py');
});
