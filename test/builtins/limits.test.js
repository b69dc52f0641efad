import fs from 'node:fs';
import t from 'tap';
import { BUILTIN_IDS } from '../../dist/daemon/builtins/catalog.js';
import { LIMITS } from '../../dist/daemon/system/limits.js';
import { Sandbox } from '../support/sandbox.js';
import { builtinsIn } from './compare.js';

const repo = new Sandbox(t).repo();
const run = await builtinsIn(repo, { AWS_SESSION_TOKEN: 'made-up-one' });
const peakBytes = () => process.resourceUsage().maxRSS * 1024;

t.test('a 1 GB file gets a verdict or a refusal, and is never held', async (t) => {
  repo.write({ huge: '' });
  fs.truncateSync(repo.path('huge'), 1024 ** 3);
  const before = peakBytes();
  const args = {
    'check-merge-conflict': ['--assume-in-merge'],
    'check-added-large-files': ['--enforce-all'],
    'deny-pattern': ['a'],
    'require-pattern': ['-m', 'a'],
    'replace-pattern': ['a', 'b'],
    'check-commit-trailers': ['--deny=a'],
  };
  const refused = [];
  for (const id of BUILTIN_IDS.filter((id) => !id.includes('filename'))) {
    const { code, output } = await run({ id, args: args[id], files: ['huge'], standIn: false });
    if (code === 1 && /^huge: not checked: .*MiB.*`exclude`/.test(output)) refused.push(id);
  }
  t.same(refused, [
    ...[
      'check-commit-trailers',
      'check-json',
      'check-json5',
      'check-jsonc',
      'check-merge-conflict',
      'check-toml',
      'check-vcs-permalinks',
      'check-xml',
    ],
    ...[
      'check-yaml',
      'deny-pattern',
      'detect-aws-credentials',
      'detect-private-key',
      'end-of-file-fixer',
      'file-contents-sorter',
    ],
    ...[
      'mixed-line-ending',
      'pretty-format-json',
      'require-pattern',
      'requirements-txt-fixer',
      'sort-simple-yaml',
      'trailing-whitespace',
    ],
  ]);
  t.match(await run({ id: 'check-added-large-files', args: ['--enforce-all'], files: ['huge'] }), {
    output: /1048576 KB/,
  });
  t.match(await run({ id: 'check-json', files: ['huge'] }), {
    code: 1,
    declined: /^huge: .*256 MiB/,
  });
  t.ok(peakBytes() - before < LIMITS.builtinFileBytes);
});

t.test('lines of a file over the limit are still searched', async (t) => {
  const lines = 1100;
  const width = 256 * 1024;
  const descriptor = fs.openSync(repo.path('long'), 'w');
  for (let line = 1; line <= lines; line++) fs.writeSync(descriptor, '\n', line * width - 1);
  fs.writeSync(descriptor, 'the needle \n', lines * width);
  fs.closeSync(descriptor);
  t.ok(lines * width > LIMITS.builtinFileBytes);
  const files = ['long'];
  t.match(await run({ id: 'pygrep', args: ['needle'], files }), {
    code: 1,
    output: `long:${lines + 1}:the needle \n`,
  });
  t.match(await run({ id: 'mixed-line-ending', files }), { code: 0 });
  t.match(await run({ id: 'end-of-file-fixer', files }), { code: 0 });
  t.match(
    await run({ id: 'trailing-whitespace', files }),
    { declined: /256 MiB/, fixes: { length: 0 } },
    'but not fixed',
  );
});

t.test('millions of lines that end in a carriage return are not rewritten at once', async (t) => {
  const content = `${'\ta\r'.repeat(LIMITS.builtinParseBytes / 2)}\n`;
  for (const [id, ...args] of [
    ['mixed-line-ending'],
    ['normalize-indentation'],
    ['replace-pattern', 'a', 'b'],
  ]) {
    const { code, output, fixes } = await run({ id, args, files: ['f'], content, standIn: false });
    t.same([code, /16 MiB/.test(output), fixes.length], [1, true, 0], id);
  }
});

t.test('deep nesting is left to the original, or refused', async (t) => {
  const nest = (open, close) => `${open.repeat(50_000)}1${close.repeat(50_000)}`;
  const chain = Array.from({ length: 5000 }, (_, n) => `<!ENTITY e${n + 1} "&e${n};">`).join('');
  for (const [id, content] of [
    ['check-json', nest('[', ']')],
    ['check-json5', nest('{a:', '}')],
    ['pretty-format-json', nest('[', ']')],
    ['check-toml', `a = ${nest('[', ']')}`],
    ['check-yaml', nest('[', ']')],
    ['check-yaml', nest('- ', '')],
    ['check-xml', `<!DOCTYPE a [<!ENTITY e0 "">${chain}]><a>&e5000;</a>`],
    ['check-xml', `<!DOCTYPE a [<!ELEMENT a ${'('.repeat(5000)}a${')'.repeat(5000)}>]><a/>`],
  ]) {
    t.match(await run({ id, files: ['f'], content }), { code: 1, declined: /nested/ }, id);
    t.match(await run({ id, files: ['f'], content, standIn: false }), {
      code: 1,
      output: /nested over 300/,
    });
  }
});

t.test('aliases are never expanded', async (t) => {
  for (const level of [
    (n) => `[*a${n}, *a${n}, *a${n}]`,
    (n) => `{<<: [*a${n}, *a${n}, *a${n}]}`,
  ]) {
    const levels = Array.from({ length: 2000 }, (_, n) => `a${n + 1}: &a${n + 1} ${level(n)}\n`);
    const content = `a0: &a0 {a: 1}\n${levels.join('')}`;
    t.match(await run({ id: 'check-yaml', files: ['f'], content }), {
      code: 0,
      declined: undefined,
    });
  }
});

// Each would run for hours if a pattern took quadratic time on it.
t.test('long runs of one thing end', async (t) => {
  const long = (text) => text.repeat(1_000_000 / text.length);
  for (const [id, content, code] of [
    ['trailing-whitespace', `${long(' ')}a \n`, 1],
    ['normalize-indentation', `\t${long(' ')}\n`, 0],
    ['check-yaml', `a: "${long(' ')}b\n c"\n`, 0],
    ['check-yaml', `a: b${long(' ')}# c\n`, 0],
    ['check-yaml', `a: ${long('1')}x\n`, 0],
    ['check-yaml', `a: >\n ${long('b')}${long('\n')}  c\n`, 0],
    ['check-yaml', `a: '${long('b')}`, 1],
    ['check-json', `"${long('a')}`, 1],
    ['check-jsonc', `${long(' ')}/*${long('*')}`, 1],
    ['check-toml', `a = """${long('b"')}`, 1],
    ['check-toml', `${long(' ')}#\x01`, 1],
    ['check-xml', `<a${long(' ')}b`, 1],
    ['check-xml', `<a><!--${long('-b')}`, 1],
  ]) {
    t.match(await run({ id, files: ['f'], content }), { code, declined: undefined }, id);
  }
});

t.test('output and diagnostics are bounded', async (t) => {
  const content = `${'a'.repeat(200)}\n`.repeat(30_000);
  const { output, diagnostics } = await run({ id: 'pygrep', args: ['a'], files: ['f'], content });
  t.ok(output.length < LIMITS.outputBytes + 100);
  t.match(output, /left out/);
  t.equal(diagnostics.length, 10_000);
});
