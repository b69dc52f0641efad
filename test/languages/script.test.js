import t from 'tap';
import { Sandbox } from '../support/sandbox.js';
import { standIns } from '../support/stand-ins.js';
import { runHook, sourceOf } from './hook.js';

const sandbox = new Sandbox(t);
const project = sandbox.repo({ check: '#!/bin/sh\necho local "$@"\n' });

t.test("a script is the hook repository's, or for a local hook the project's", async (t) => {
  const source = sourceOf(sandbox, 'hooks', { check: '#!/bin/sh\necho remote "$@"\n' });
  const hook = { language: 'script', entry: ['check', 'a'], args: ['b'] };
  t.match(await runHook(project, { ...hook, source }), {
    output: 'remote a b\n',
    folder: undefined,
  });
  t.match(await runHook(project, hook), {
    output: 'local a b\n',
    argv: [project.path('check'), 'a', 'b'],
  });
});

t.test("a #! line is read as pre-commit reads it, through the hook's PATH", async (t) => {
  const { dir } = standIns(sandbox, { show: 'printf "[%s]" "$@"' });
  const lines = {
    '#!show': '',
    '#!/usr/bin/env show\r': '',
    '#!/usr/bin/env show -a -b': '[-a][-b]',
    '#!/usr/bin/env -S show "a b"': '[a b]',
    [`#!${dir}/show -a -b`]: '[-a][-b]',
    '#!/usr/bin/env X=1 show': '',
  };
  for (const [line, flags] of Object.entries(lines)) {
    project.write({ tool: `${line}\n` });
    const env = { PATH: `${dir}:${sandbox.env.PATH}` };
    const { output } = await runHook(project, {
      language: 'system',
      entry: ['./tool'],
      args: ['x'],
      env,
    });
    t.equal(output, `${flags}[./tool][x]`, line);
  }
});
