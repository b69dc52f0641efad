// Runs built-ins, and the Python originals on the same input. Bytes are held as Latin-1 strings.
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { runBuiltin } from '../../dist/daemon/builtins/run.js';
import { enterRepository } from '../../dist/daemon/git/repository.js';
import { pythonTools } from '../support/tools.js';

const DRIVER = fileURLToPath(new URL('originals.py', import.meta.url));

export const utf8 = (text) => Buffer.from(text).toString('latin1');
const latin1 = (bytes) => Buffer.from(bytes).toString('latin1');

/** A function that runs a built-in in this repository, across a structured clone as a worker would. */
export async function builtinsIn(repo, env = {}) {
  const {
    cwd,
    umask,
    repo: repository,
    indexFile,
    env: base,
  } = await enterRepository(repo.context());
  const context = { cwd, umask, repo: repository, indexFile, env: { ...base, ...env } };
  return async ({ id, args = [], files = [], content, standIn = true, ...rest }) => {
    const given = files.map((file) => (typeof file === 'string' ? { path: file } : file));
    if (content !== undefined) given[0].content = Buffer.from(content, 'latin1');
    const request = { id, args, files: given, context, standIn, ...rest };
    const result = structuredClone(await runBuiltin(structuredClone(request)));
    const [fix] = result.fixes;
    return {
      ...result,
      code: result.exitCode,
      output: latin1(result.output),
      content: fix ? latin1(fix.after) : content,
    };
  };
}

async function runOriginals(repo, cases, env = {}) {
  const python = path.join(await pythonTools(), 'python');
  const input = JSON.stringify(cases.map((item) => ({ args: [], files: [], ...item })));
  const { code, stdout, stderr } = repo.run([python, DRIVER], {
    input,
    env: { PYTHONUTF8: '1', ...env },
  });
  if (code !== 0) throw new Error(stderr);
  return JSON.parse(stdout);
}

/** The cases on which a built-in and its original differ, and counts of what was seen. */
export async function compareWithOriginals(repo, cases, env = {}) {
  const expected = await runOriginals(repo, cases, env);
  const run = await builtinsIn(repo, env);
  const tally = { differences: [], declined: [], passed: 0, failed: 0 };
  for (const [index, item] of cases.entries()) {
    const [ours, theirs] = [await run(item), expected[index]];
    tally[theirs.code === 0 ? 'passed' : 'failed']++;
    if (ours.declined) tally.declined.push({ ...item, reason: ours.declined });
    else if (!agrees(item, ours, theirs)) {
      const { code, output, content } = ours;
      tally.differences.push({ ...item, ours: { code, output, content }, theirs });
    }
  }
  return tally;
}

function agrees({ id, content }, ours, theirs) {
  if (ours.code !== theirs.code) return false;
  // A crash has no message to match, and may leave the file empty.
  if (theirs.crashed) return ours.content === content;
  if (ours.content !== theirs.content) return false;
  const isUsage = theirs.output.startsWith('usage:');
  return isUsage || withoutParserText(id, ours.output) === withoutParserText(id, theirs.output);
}

function withoutParserText(id, output) {
  if (id === 'check-yaml') return output && 'something';
  if (id === 'check-toml') return output.replace(/: .*/s, '');
  if (id === 'check-xml' || id === 'check-json') return output.replace(/\((?!Duplicate).*/s, '');
  return output;
}
