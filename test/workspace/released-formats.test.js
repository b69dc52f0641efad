// The files are written here as hookd 0.1.0 wrote them, so that a change of format cannot go unnoticed.
import { createHash } from 'node:crypto';
import t from 'tap';
import { Sandbox } from '../support/sandbox.js';
import { EDITED, STAGED } from './support.js';

const sandbox = new Sandbox(t, { HOOKD_NO_DAEMON: '1' });
const created = '2026-12-01T12:00:00.000Z';
const version = (text) => ({
  kind: 'file',
  mode: 0o644,
  sha256: createHash('sha256').update(text).digest('hex'),
});

t.test('a journal of format 1 is restored, with the fix that it notes', async (t) => {
  const fixed = `header\n${STAGED}`;
  const entries = [{ path: 'a.txt', saved: version(EDITED), staged: version(STAGED) }];
  const journal = { version: 1, created, head: 'ref: refs/heads/main', entries, folders: [] };
  const repo = sandbox.repo({ 'a.txt': STAGED }).write({
    'a.txt': fixed,
    '.git/hookd/journal/journal.json': JSON.stringify(journal),
    '.git/hookd/journal/0.saved': EDITED,
    '.git/hookd/journal/0.original': EDITED,
    '.git/hookd/journal/0.staged': STAGED,
    '.git/hookd/journal/0.fix': JSON.stringify(version(fixed)),
  });
  t.equal(repo.hookd('recover').code, 0);
  t.equal(repo.read('a.txt'), `header\n${EDITED}`);
  t.notOk(repo.exists('.git/hookd/journal'));
});

t.test('a kept version of format 1 is listed and restored', async (t) => {
  const note = { version: 1, created, path: 'a.txt', reason: 'unstaged', content: version(EDITED) };
  const repo = sandbox.repo({ 'a.txt': STAGED }, { name: 'kept' }).write({
    '.git/hookd/kept/0123456789.json': JSON.stringify(note),
    '.git/hookd/kept/0123456789/a.txt': EDITED,
  });
  t.match(repo.hookd('recover', '--list').stdout, /0123456789 {2}a\.txt/);
  t.equal(repo.hookd('recover', '--restore', '0123456789').code, 0);
  t.equal(repo.read('a.txt'), EDITED);
});
