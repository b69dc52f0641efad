import fs from 'node:fs';
import path from 'node:path';
import { trackedFiles } from '../../git/files.js';
import { GitError } from '../../git/run.js';
import { findExecutable } from '../../system/executables.js';
import { spawn } from '../../system/process/spawn.js';
import type { InputFile } from '../input-file.js';
import { contains } from '../lines.js';
import type { Task } from '../task.js';

const CONFLICT_MARKER = /(?:^|\n)(?:<{7} |>{7} |={7}(?: |\r?(?:\n|$)))/;
const PRIVATE_KEY =
  /BEGIN (?:(?:RSA|DSA|EC|OPENSSH|ENCRYPTED) )?PRIVATE KEY|BEGIN PGP PRIVATE KEY BLOC[K]|PuTTY-User-Key-File-[23]/;
const DEBUGGER =
  /^(?![ \t]*#).*(?:import (?:i?pdb|pudb)|(?:pdb|pudb)\.set_trace\(|breakpoint\(|from (?:i?pdb|pudb) import)/m;

const COMPILE_EACH = `import json, sys
for name, text in json.load(sys.stdin.buffer):
    try:
        compile(text.encode("latin-1"), name, "exec", dont_inherit=True)
    except (SyntaxError, ValueError) as error:
        print(name + ":", error)`;

const RULES: Record<string, (task: Task) => void | Promise<void>> = {
  large(task) {
    const kilobytes = Number(task.args.last('--maxkb') ?? 500);
    flag(task, `is over ${kilobytes} KB`, (file) => file.size() > kilobytes * 1024);
  },
  'no-shebang': (task) =>
    flag(
      task,
      'is executable and has no #! line',
      (file) =>
        (fs.statSync(file.location).mode & 0o111) !== 0 &&
        file.slice(0, 2) !== '#!' &&
        !contains(file, /\0/),
    ),
  'conflict-marker'(task) {
    if (task.args.has('--assume-in-merge') || isMergingOrRebasing(task.context.repo.gitDir)) {
      flag(task, 'has merge conflict markers', (file) => contains(file, CONFLICT_MARKER));
    }
  },
  'private-key': (task) => flag(task, 'holds a private key', (file) => contains(file, PRIVATE_KEY)),
  'python-debugger': (task) => flag(task, 'calls a debugger', (file) => contains(file, DEBUGGER)),
  'python-syntax': checkPythonSyntax,
  'case-conflict': checkCase,
};

/** Fails on the files that break the rule which its first argument names. */
export default function flagFiles(task: Task): void | Promise<void> {
  return RULES[task.args.positional[0] ?? '']?.(task);
}

function flag({ files, report }: Task, message: string, isBad: (file: InputFile) => boolean): void {
  report.each(files, (file) => {
    if (isBad(file)) {
      report.fail(`${file.path} ${message}\n`, { path: file.path, message: `The file ${message}` });
    }
  });
}

function isMergingOrRebasing(gitDir: string): boolean {
  const exists = (name: string): boolean => fs.existsSync(path.join(gitDir, name));
  return (
    (exists('MERGE_HEAD') && exists('MERGE_MSG')) ||
    exists('rebase-apply') ||
    exists('rebase-merge')
  );
}

/** Any two files of the repository count, whether or not they were given. */
async function checkCase({ context, files, report }: Task): Promise<void> {
  const tracked = await trackedFiles(context).catch((error: unknown) => {
    if (error instanceof GitError && !fs.existsSync(context.repo.gitDir)) return [];
    throw error;
  });
  const first = new Map<string, string>();
  for (const name of new Set([...tracked, ...files.map((file) => file.path)])) {
    const other = first.get(name.toLowerCase());
    if (other === undefined) first.set(name.toLowerCase(), name);
    else {
      report.fail(`Case conflict: ${other} and ${name}\n`, {
        path: name,
        message: `Differs only in case from ${other}`,
      });
    }
  }
}

async function checkPythonSyntax({ context, files, report }: Task): Promise<void> {
  const sources: string[][] = [];
  report.each(files, (file) => void sources.push([file.path, file.text()]));
  if (sources.length === 0) return;
  const python =
    findExecutable(context, 'python3') ?? findExecutable(context, 'python') ?? 'python3';
  const { exitCode, stdout, stderr } = await spawn(
    context,
    [python, '-I', '-Xutf8', '-c', COMPILE_EACH],
    {
      input: JSON.stringify(sources),
    },
  );
  if (exitCode !== 0 || stdout.length > 0) report.fail(`${stdout}${stderr}`);
}
