import fs from 'node:fs';
import net from 'node:net';
import path from 'node:path';
import { once } from 'node:events';
import fc from 'fast-check';
import t from 'tap';
import { BY_EXTENSION, BY_INTERPRETER, BY_NAME } from '../../dist/daemon/files/tag-table.js';
import { ALL_TAGS, tagsOf, tagsOfContent } from '../../dist/daemon/files/tags.js';
import { ROOT, Sandbox } from '../support/sandbox.js';
import { needs, pythonTools } from '../support/tools.js';
import { concat, joined, oneOf, sample } from './generated.js';

const IDENTIFY = `
import json, sys
from identify import identify
tags = [identify.tags_from_path(path) for path in json.load(sys.stdin.buffer)]
print(json.dumps({'all': identify.ALL_TAGS, 'tags': tags}, default=sorted))
`;

const sorted = (tags) => tags && [...tags].sort();

function generatedFiles() {
  const names = [
    ...[...BY_EXTENSION.keys()].flatMap((extension) => [
      `a.${extension}`,
      `b.${extension.toUpperCase()}`,
    ]),
    ...BY_NAME.keys(),
    ...sample(
      joined(
        fc.oneof(fc.constant(''), oneOf`a py PNG plist Dockerfile dockerfile BUILD constructor é`),
        2,
        4,
        '.',
      ),
      150,
    ),
  ].filter((name) => !/^\.\.?$/.test(name));
  const word = fc.oneof(
    oneOf`/usr/bin/env /usr/bin/env /bin/env -S -i nix-shell A=1 é`,
    oneOf`python3.12.1 /bin/sh "/a\ b/node" 'bash' ru\by "perl \ $'sh' z"s"h '' #sh sh.`,
  );
  const line = concat(oneOf`#! #! #! #`, fc.constantFrom('', ' '), joined(word, 0, 3, ' '));
  const ending = fc.constantFrom('\n', '\r\n', '\t\n', '\f\n', '', '\n\0');
  const nix = joined(
    concat('#! nix-shell ', joined(oneOf`-i -i bash python3 -p é`, 0, 4, ' '), ending),
    0,
    3,
  );
  const scripts = [
    ...[...BY_INTERPRETER.keys()].map((name) => `#!/usr/bin/env -S ${name} -x\n`),
    ...sample(concat(line, ending), 400),
    ...sample(concat('#!/usr/bin/env nix-shell\n', nix), 100),
    `#!${' '.repeat(2000)}/bin/sh\n`,
  ];
  return [
    ...names.map((name, index) => ({
      name,
      content: index % 3 ? '#!/bin/sh\n' : '\0',
      executable: index % 5 < 2,
    })),
    ...scripts.map((content) => ({ name: 'script', content, executable: true })),
    ...Array.from({ length: 256 }, (_, byte) => ({ name: 'data', content: Buffer.of(byte) })),
    ...[0, 1023, 1024].map((length) => ({ name: 'data', content: `${'a'.repeat(length)}\0` })),
    { name: 'empty', content: '' },
  ];
}

t.test('the table is that of the pinned identify', needs('python3'), async (t) => {
  const script = path.join(ROOT, 'scripts/generate-tags.js');
  await pythonTools();
  t.has(new Sandbox(t).folder('.').run([process.execPath, script, '--check']), {
    code: 0,
    output: '',
  });
});

t.test('agrees with identify', needs('python3'), async (t) => {
  const folder = new Sandbox(t).folder('t');
  const files = generatedFiles().map(({ name, content, executable = false }, index) => {
    const file = folder.write({ [`${index}/${name}`]: content }).path(`${index}/${name}`);
    fs.chmodSync(file, executable ? 0o755 : 0o644);
    return { file, content, executable };
  });
  fs.symlinkSync('nowhere', folder.path('link.py'));
  fs.symlinkSync('0', folder.path('folder-link'));
  fs.mkdirSync(folder.path('folder.py'));
  const server = net.createServer().listen(folder.path('s.py'));
  t.teardown(() => server.close());
  await once(server, 'listening');
  const others = ['link.py', 'folder-link', 'folder.py', 's.py'].map((name) => ({
    file: folder.path(name),
  }));

  const all = [...files, ...others];
  const python = path.join(await pythonTools(), 'python');
  const input = JSON.stringify(all.map(({ file }) => file));
  const identify = JSON.parse(folder.run([python, '-c', IDENTIFY], { input }).stdout);
  const differing = (list, tagsFor) =>
    list.filter((one, index) => String(sorted(tagsFor(one))) !== String(identify.tags[index]));
  t.same(
    differing(all, ({ file }) => tagsOf(file)),
    [],
  );
  t.same(
    differing(files, (one) => tagsOfContent(one.file, one)),
    [],
  );
  t.same(sorted(ALL_TAGS), identify.all);
});

t.test('nothing at the path has no tags, and a pipe is not read', async (t) => {
  const folder = new Sandbox(t).folder('t').write({ file: '' });
  t.equal(tagsOf(folder.path('absent.py')), undefined);
  t.equal(tagsOf(folder.path('file/below.py')), undefined);
  folder.run(['mkfifo', 'pipe']);
  t.same(sorted(tagsOf(folder.path('pipe'))), ['binary', 'file', 'non-executable']);
});

t.test(
  'content is read only when it decides, and again whenever it may have changed',
  async (t) => {
    const folder = new Sandbox(t).folder('t').write({ 'a.py': '', tool: '#!/bin/bash' });
    const tool = folder.path('tool');
    const opened = t.capture(fs, 'openSync', fs.openSync);
    const reads = (file) => (opened(), tagsOf(file), opened().length);
    const writtenAt = fs.statSync(tool).ctimeMs;
    let age = 0;
    t.intercept(Date, 'now', { value: () => writtenAt + age });

    t.equal(reads(folder.path('a.py')), 0, 'the name decides');
    t.same([reads(tool), reads(tool)], [1, 1], 'a second write could still leave the same stamp');
    age = 3_600_000;
    t.same([reads(tool), reads(tool)], [1, 0], 'a settled file is remembered');
    folder.write({ tool: '#!/bin/python' });
    t.ok(tagsOf(tool).has('python'), 'new content');
    fs.chmodSync(tool, 0o644);
    t.same(sorted(tagsOf(tool)), ['file', 'non-executable', 'text'], 'new mode');
  },
);
