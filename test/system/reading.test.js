import fs from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import t from 'tap';
import { isCompiled } from '../../dist/daemon/system/executables.js';
import { readSized } from '../../dist/daemon/system/reading.js';
import { Sandbox } from '../support/sandbox.js';

const folder = new Sandbox(t).folder('files');

t.test('a file is read whole, whatever size it had a moment ago', async (t) => {
  const file = folder.write({ text: 'abcdef' }).path('text');
  for (const size of [0, 3, 5, 6, 7, 100]) t.equal(String(readSized(file, size)), 'abcdef');
});

t.test('a program that is replaced by a script is no longer taken for compiled', async (t) => {
  const file = folder.write({ tool: '\x7fELF\0\0\0\0\0\0' }).path('tool');
  // Only a file that has been left alone this long is remembered.
  await sleep(2100);
  t.same([isCompiled(file), isCompiled(file)], [true, true]);
  fs.writeFileSync(file, '#!/bin/sh\n');
  t.notOk(isCompiled(file));
  fs.writeFileSync(file, '#!/bin/sh\n\0');
  t.notOk(isCompiled(file), 'a script may carry a payload');
});
