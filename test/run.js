// Runs the tap test files whose paths contain any of the arguments, or all of them.
// tap's own runner is not used: it injects its loaders into every Node process a test starts,
// which here means the daemon and the linters under test.
import { execFile } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { Parser } from 'tap-parser';

// Started first, so that none of them is left running alone at the end.
const SLOW = /real-toolchains|other-node-tools|property/;

const folder = fileURLToPath(new URL('.', import.meta.url));
const wanted = process.argv.slice(2);
const queue = fs
  .readdirSync(folder, { recursive: true })
  .map((file) => path.join('test', file))
  .filter((file) => file.endsWith('.test.js'))
  .filter((file) => wanted.length === 0 || wanted.some((part) => file.includes(part)))
  .sort()
  .sort((a, b) => SLOW.test(b) - SLOW.test(a));
const total = { passed: 0, failed: 0, skipped: 0 };

await Promise.all(
  Array.from({ length: os.availableParallelism() + 1 }, async () => {
    for (let file; (file = queue.shift());) report(file, await run(file));
  }),
);
console.log(`\n${total.passed} passed, ${total.failed} failed, ${total.skipped} skipped`);
process.exitCode = total.failed > 0 || total.passed === 0 ? 1 : 0;

function run(file) {
  const started = Date.now();
  const options = {
    cwd: path.join(folder, '..'),
    env: { ...process.env, TAP_TIMEOUT: '900' },
    maxBuffer: 1 << 28,
  };
  return new Promise((resolve) => {
    execFile(process.execPath, [file], options, (error, stdout, stderr) => {
      resolve({ crashed: Boolean(error), stdout, stderr, seconds: (Date.now() - started) / 1000 });
    });
  });
}

function report(file, { crashed, stdout, stderr, seconds }) {
  const results = [];
  new Parser().on('result', (result) => results.push(result)).end(stdout);
  const skipped = results.filter((result) => result.skip);
  // With HOOKD_TEST_STRICT a missing toolchain is a failure. The corpus is not ours to install.
  const forbidden = process.env.HOOKD_TEST_STRICT
    ? skipped.filter((r) => r.skip !== 'no corpus')
    : [];
  const failed = [...results.filter((result) => !result.ok), ...forbidden];
  const broken = failed.length === 0 && (crashed || results.length === 0);
  total.passed += results.filter((result) => result.ok && !result.skip).length;
  total.skipped += skipped.length - forbidden.length;
  total.failed += failed.length + Number(broken);

  console.log(`${failed.length > 0 || broken ? 'FAIL' : 'ok  '} ${file} (${seconds.toFixed(1)} s)`);
  for (const { name, skip } of skipped) console.log(`     skipped ${name}: ${skip}`);
  for (const { fullname, diag } of failed) {
    const { diff, at, stack, source, ...rest } = diag ?? {};
    console.log(
      `  not ok: ${fullname}\n${at ? `  at ${at.fileName}:${at.lineNumber}` : (stack ?? source)}`,
    );
    console.log(diff ?? rest);
  }
  if (failed.length > 0 || broken) console.log(broken ? stdout.slice(-4000) + stderr : stderr);
}
