import fs from 'node:fs';
import t from 'tap';
import { committed } from '../support/side-by-side.js';
import { besideLefthook, preCommit } from './peer.js';

const both = besideLefthook(t);
const TREE = {
  'a.js': 'a\n',
  'B.JS': 'b\n',
  'doc.md': 'd\n',
  'web/c.js': 'c\n',
  'web/sub/d.js': 'd\n',
};
const commitTree = (repo) => committed(repo.stage(TREE));

t.test('globs, exclude and root', async (t) => {
  const jobs = [
    { run: 'rec star {staged_files}', glob: '*.js' },
    { run: 'rec deep {staged_files}', glob: 'web/**/*.js' },
    { run: 'rec list {staged_files}', glob: ['a.*', '{a,doc}.{js,md}', ''] },
    { run: 'rec exclude {staged_files}', exclude: ['*.js'] },
    { run: 'rec root {staged_files}', root: 'web/', glob: 'web/sub/*' },
    { run: 'rec dotted', root: './web' },
    { run: 'rec none {staged_files}', glob: '*.py' },
    { run: 'rec gated', glob: '*.py' },
    { run: 'rec all', args: '{all_files}', glob: '*.{yml,md}' },
    {
      root: 'web',
      glob: '*/c.js',
      group: { jobs: [{ run: 'rec inherited {staged_files}', glob: '*/d.js' }] },
    },
  ];
  both.agree(t, preCommit(jobs), commitTree, [
    'passed',
    '[star][B.JS][a.js][web/c.js][web/sub/d.js]',
    '[deep][web/sub/d.js]',
    '[list][a.js][doc.md]',
    '[exclude][B.JS][doc.md]',
    '/web[root][./sub/d.js]',
    '[all][doc.md][lefthook.yml]',
    '/web[inherited][./c.js][./sub/d.js]',
  ]);
});

t.test("doublestar, and a hook's exclude", async (t) => {
  const jobs = ['*.js', 'web/**/*.js'].map((glob) => ({ run: 'rec {staged_files}', glob }));
  const files = preCommit(jobs, { exclude: ['a.js'] }, { glob_matcher: 'doublestar' });
  both.agree(t, files, commitTree, ['passed', '[B.JS]', '[web/c.js][web/sub/d.js]']);
});

t.test('a deletion sets off a job, but is passed to none', async (t) => {
  const files = {
    ...preCommit([{ run: 'rec plain', glob: '*.md' }, { run: 'rec {staged_files}' }]),
    ...TREE,
  };
  const play = (repo) => {
    const empty = committed(repo);
    repo.git('rm', '-q', 'doc.md');
    return [empty, committed(repo)];
  };
  both.agree(t, files, play, [['passed'], ['passed', '[plain]']]);
});

t.test('file_types', async (t) => {
  const kinds = [
    'binary',
    ['executable', 'text'],
    'symlink',
    ['not symlink', 'not executable', 'text'],
    ['text/x-sh', 'text/x-python', 'text/javascript'],
    'application/json',
    ['text/html', 'text/xml', 'image/svg+xml', 'image/png'],
    'text/plain',
  ];
  const jobs = kinds.map((file_types) => ({ run: 'rec {staged_files}', file_types }));
  const play = (repo) => {
    repo.write({
      'nul.txt': 'a\0b',
      'words.png': 'words\n',
      sh: '#!/bin/sh\n',
      py: '#!/usr/bin/env python3\n',
      node: '#!/usr/bin/env node\n',
      data: '{"a": 1}\n',
      long: JSON.stringify(Array(2000).fill({ a: 'b' })),
      page: '<!DOCTYPE html>\n<p>',
      feed: '<?xml version="1.0"?>\n<a/>',
      icon: '<svg xmlns="http://www.w3.org/2000/svg"/>',
    });
    fs.symlinkSync('sh', repo.path('link'));
    fs.symlinkSync('nowhere', repo.path('dangling'));
    repo.git('add', '.');
    return committed(repo);
  };
  both.agree(t, preCommit(jobs), play, [
    'passed',
    '[nul.txt]',
    '[node][py][sh]',
    '[link]',
    '[data][feed][icon][long][page][words.png]',
    '[node][py][sh]',
    '[data][long]',
    '[feed][icon][page]',
    '[words.png]',
  ]);
});

t.test('files commands run when their turn comes', async (t) => {
  const jobs = [
    { run: 'touch made.txt é.txt' },
    { run: 'rec {files}', files: 'git ls-files --others; echo absent.txt' },
    { run: 'rec inherited {files}' },
    {
      run: 'rec root {files}',
      root: 'web/',
      files: 'git diff --cached --name-only',
      glob: '*/c.js',
    },
    { run: 'rec two {files} - {staged_files}', glob: '*.{md,yml}' },
    { run: 'rec unused', files: 'true' },
    { run: 'rec failed {files}', files: 'echo a.js; exit 1' },
  ];
  both.agree(t, preCommit(jobs, { files: 'echo lefthook.yml' }), commitTree, [
    'refused',
    '[made.txt][é.txt]',
    '[inherited][lefthook.yml]',
    '/web[root][./c.js]',
    '[two][lefthook.yml][-][doc.md]',
  ]);
});

t.test('templates and quotes', async (t) => {
  const jobs = [
    { name: 'my job', run: '{tool} {empty} {lefthook_job_name} {1} {unknown} {staged_files}' },
    { run: `rec "{staged_files}" '{staged_files}'` },
    { run: '{nested}' },
  ];
  const templates = { tool: 'rec a b', empty: '', nested: 'rec {all_files}' };
  const play = (repo) => committed(repo.stage({ 'a b': '', c: '' }));
  both.agree(t, preCommit(jobs, {}, { templates }), play, [
    'passed',
    '[a][b][my job][{1}][{unknown}][a b][c]',
    '[a b][c][a b][c]',
    '[{all_files}]',
  ]);
});

t.test('under hookd, no name is ever run as shell', async (t) => {
  const names = ['$(touch run)', '-n', '`touch run`', "it's", 'q"; touch run; "', '{1}*'];
  const lines = [
    'rec {staged_files}',
    'rec "{staged_files}"',
    "rec '{staged_files}'",
    "sh -c 'rec {staged_files}'",
    'rec "x {staged_files}"',
  ];
  const repo = both.repo(preCommit(lines.map((run) => ({ run })))).install();
  repo.stage(Object.fromEntries(names.map((name) => [name, ''])));
  const given = names.with(1, './-n');
  const apart = given.map((name) => `[${name}]`).join('');
  t.strictSame(committed(repo), ['passed', ...Array(4).fill(apart), `[x ${given.join(' ')}]`]);
  t.notOk(repo.exists('run'));
});

t.test('under hookd, more names than one command can hold', async (t) => {
  const repo = both.repo(preCommit([{ run: 'printf "%s\\n" {staged_files} >> ../log' }])).install();
  const names = Array.from({ length: 700 }, (_, n) => `${1000 + n} ${'x'.repeat(200)}`);
  repo.write(Object.fromEntries(names.map((name) => [name, '']))).git('add', '.');
  t.strictSame(committed(repo), ['passed', ...names]);
});
