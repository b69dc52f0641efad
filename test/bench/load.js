// 20 repositories commit at once, 1,000 commits in all, through one daemon.
import fs from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { shell } from '../support/hooks.js';
import { call } from '../support/rpc.js';
import { localHooks, Sandbox } from '../support/sandbox.js';
import { printTable } from './measure.js';

const REPOSITORIES = 20;
const WAVES = 5;
const COMMITS_PER_WAVE = 10;
/** What the garbage collector's timing alone can account for. */
const MEMORY_NOISE = 1.1;

const CONFIG = {
  ...localHooks([
    shell('identify', 'echo "token:$TOKEN"; grep -qx "$TOKEN" token.txt', {
      verbose: true,
      files: 'token',
    }),
    { id: 'no-todo', entry: 'TODO', language: 'pygrep', files: 'txt$' },
  ]),
  'hookd.yaml': 'repos: [{repo: builtin, hooks: [{id: check-json}, {id: trailing-whitespace}]}]\n',
};

export async function benchLoad() {
  const sandbox = new Sandbox();
  try {
    const repos = Array.from({ length: REPOSITORIES }, (_, n) =>
      sandbox.repo(CONFIG, { name: `repo${n}` }).install(),
    );
    const faults = [];
    const samples = [];
    for (let wave = 1; wave <= WAVES; wave++) {
      const started = performance.now();
      await Promise.all(
        repos.map(async (repo, n) => {
          for (let turn = 0; turn < COMMITS_PER_WAVE; turn++) {
            faults.push(...(await commit(repo, `${n}-${wave}-${turn}`, turn)));
          }
        }),
      );
      const seconds = (performance.now() - started) / 1000;
      samples.push({
        commits: wave * REPOSITORIES * COMMITS_PER_WAVE,
        seconds,
        faults: faults.length,
        ...(await usageAtRest(sandbox)),
      });
    }
    printTable(
      ['Commits', 'Per second', 'Faults', 'Memory', 'Open files'],
      samples.map((s) => [
        s.commits,
        Math.round((REPOSITORIES * COMMITS_PER_WAVE) / s.seconds),
        s.faults,
        `${Math.round(s.memory / 2 ** 20)} MB`,
        s.files,
      ]),
    );
    for (const fault of faults.slice(0, 10)) console.error(fault);
    // The first two waves are the warm-up.
    const [warm, last] = [samples[1], samples.at(-1)];
    return (
      faults.length === 0 && last.files <= warm.files && last.memory <= warm.memory * MEMORY_NOISE
    );
  } finally {
    await sandbox.dispose();
  }
}

/** Every third commit is bad, and every second has an unstaged edit that would make it so. */
async function commit(repo, token, turn) {
  const isBad = turn % 3 === 0;
  const staged = `${token}\n${isBad ? 'TODO\n' : ''}`;
  const edited = turn % 2 === 0 ? `${staged}TODO, unstaged\n` : staged;
  await repo.write({ 'token.txt': staged, 'data.json': `"${token}"\n` }).start(['git', 'add', '-A'])
    .done;
  const { code, output } = await repo
    .write({ 'token.txt': edited })
    .start(['git', 'commit', '-qm', token], { env: { TOKEN: token } }).done;
  return [
    (code !== 0) !== isBad && `wrong verdict for ${token}: ${output}`,
    String(output.match(/token:\S*/g)) !== `token:${token}` &&
      `crossed output for ${token}: ${output}`,
    !/identify\.+Passed/.test(output) && `crossed environment for ${token}: ${output}`,
    repo.read('token.txt') !== edited && `lost edit in ${token}`,
  ].filter(Boolean);
}

async function usageAtRest(sandbox) {
  await sleep(8000);
  const { pid, memoryBytes } = await call(sandbox, 'daemon.status');
  await sleep(100);
  return { memory: memoryBytes, files: fs.readdirSync(`/proc/${pid}/fd`).length };
}
