import fs from 'node:fs';
import t from 'tap';
import { Sandbox } from '../support/sandbox.js';
import { abandon, EDITED, STAGED } from './support.js';

const sandbox = new Sandbox(t, { HOOKD_NO_DAEMON: '1' });
const partlyStaged = (name) =>
  sandbox.repo(undefined, { name }).stage({ 'a.txt': STAGED }).write({ 'a.txt': EDITED });
const kept = (repo) =>
  JSON.parse(repo.hookd('recover', '--json').stdout).kept.filter((k) => k.reason !== 'backup');

t.test('`recover --list` changes nothing, and `recover` restores', async (t) => {
  const repo = abandon(partlyStaged('plain'));
  t.match(repo.hookd('recover', '--list'), { code: 0, stdout: /interrupted run[^]*a\.txt/ });
  t.equal(repo.read('a.txt'), STAGED);
  t.match(repo.hookd('recover'), { code: 0, stdout: /back in the work tree/ });
  t.equal(repo.read('a.txt'), EDITED);
  t.match(repo.hookd('recover'), { code: 0, stdout: /^Nothing is waiting to be restored\.\n$/ });
});

t.test('a kept version can be swapped in, and dropped', async (t) => {
  const repo = abandon(partlyStaged('conflict')).write({ 'a.txt': 'rewritten\n' });
  const { code, stdout } = repo.hookd('recover');
  const [mine] = kept(repo);
  t.equal(code, 1);
  t.match(stdout, `${mine.id}  a.txt`);

  t.equal(repo.hookd('recover', '--restore', mine.id).code, 0);
  t.equal(repo.read('a.txt'), EDITED);
  t.same(fs.readdirSync(repo.dir).sort(), ['.git', 'a.txt']);
  const [replaced, ...rest] = kept(repo);
  t.same([fs.readFileSync(replaced.file, 'utf8'), rest], ['rewritten\n', []]);

  const typo = repo.hookd('recover', '--drop', replaced.id, 'typo');
  t.match(typo, { code: 1, stderr: /No kept version has the id `typo`/ });
  t.ok(fs.existsSync(replaced.file));
  t.equal(repo.hookd('recover', '--drop', replaced.id).code, 0);
  t.notOk(fs.existsSync(replaced.file));
});
