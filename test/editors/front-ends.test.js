import fs from 'node:fs';
import path from 'node:path';
import { Client } from '@modelcontextprotocol/client';
import { StdioClientTransport } from '@modelcontextprotocol/client/stdio';
import t from 'tap';
import { noTodo, shell } from '../support/hooks.js';
import { CLI, localHooks, ROOT, Sandbox } from '../support/sandbox.js';
import { needs } from '../support/tools.js';

const sandbox = new Sandbox(t);
const FILES = {
  ...localHooks([noTodo]),
  'hookd.yaml': 'repos: [{repo: builtin, hooks: [{id: trailing-whitespace}]}]\n',
  'notes.txt': 'fine\nTODO\n',
};

const SESSION = `
local function expect(wanted)
  local function found()
    local places = vim.tbl_map(function(d) return d.code .. ':' .. d.lnum end, vim.diagnostic.get(0))
    table.sort(places)
    return table.concat(places, ' ')
  end
  vim.wait(60000, function() return found() == wanted end)
  io.stdout:write(found() .. '\\n')
end
vim.cmd('edit notes.txt')
expect('no-todo:1')
vim.api.nvim_buf_set_lines(0, 0, -1, false, { 'é', 'done  ', 'last' })
expect('trailing-whitespace:1')
if vim.lsp.buf.format then vim.lsp.buf.format({ timeout_ms = 60000 }) else vim.lsp.buf.formatting_sync(nil, 60000) end
vim.cmd('write')
expect('')
vim.cmd('qall!')
`;

t.test('Neovim, set up as docs/editors.md says', needs('nvim'), async (t) => {
  const [, setUp] = /```lua\n([^]*?)```/.exec(
    fs.readFileSync(path.join(ROOT, 'docs/editors.md'), 'utf8'),
  );
  const repo = sandbox.repo(FILES, { name: 'vim' }).write({ '.git/session.lua': setUp + SESSION });
  const { stdout } = repo.run(
    ['nvim', '--headless', '--clean', '-n', '-c', 'luafile .git/session.lua', '-c', 'cquit'],
    { env: sandbox.withHookdOnPath() },
  );
  t.equal(stdout, 'no-todo:1\ntrailing-whitespace:1\n\n');
  t.equal(repo.read('notes.txt'), 'é\ndone\nlast\n');
});

t.test('MCP', async (t) => {
  const repo = sandbox.repo(FILES, { name: 'mcp' }).install();
  const client = new Client({ name: 'test', version: '1' });
  await client.connect(
    new StdioClientTransport({
      command: process.execPath,
      args: [CLI, 'mcp'],
      cwd: repo.dir,
      env: sandbox.env,
    }),
  );
  t.teardown(() => client.close());
  const use = async (name, input = {}) =>
    (await client.callTool({ name, arguments: input })).structuredContent;

  t.same(
    (await client.listTools()).tools.map(({ name }) => name),
    ['list_hooks', 'check_files', 'fix_files', 'explain_last_failure'],
  );
  t.match(await use('list_hooks'), { hooks: [{ id: 'no-todo' }, { id: 'trailing-whitespace' }] });
  t.match(await use('check_files', { paths: ['notes.txt'] }), {
    files: [{ diagnostics: [{ hook: 'no-todo', line: 2 }] }],
  });
  t.match(await use('explain_last_failure'), { status: 'none' });
  repo.stage({ 'notes.txt': 'TODO again\n' }).commit();
  t.match(await use('explain_last_failure'), {
    failures: [{ hook: 'no-todo', output: 'TODO again' }],
    isLatestRun: true,
  });
  repo.write({ 'notes.txt': 'done \n' });
  t.match(await use('fix_files', { paths: ['notes.txt'] }), {
    status: 'passed',
    modified: ['notes.txt'],
  });
  t.equal(repo.read('notes.txt'), 'done\n');
  t.match(await client.callTool({ name: 'check_files', arguments: { paths: ['absent'] } }), {
    isError: true,
  });
});

t.test('SARIF', async (t) => {
  const repo = sandbox.repo(
    {
      ...localHooks([noTodo, shell('odd', 'echo "{0} [a](1) \\"}"; false')]),
      'a b#.txt': '\nTODO\n',
    },
    { name: 'sarif' },
  );
  const { code, stdout } = repo.hookd('run', '-a', '--format', 'sarif');
  t.equal(code, 1);
  const place = {
    physicalLocation: { artifactLocation: { uri: 'a%20b%23.txt' }, region: { startLine: 2 } },
  };
  t.has(JSON.parse(stdout), {
    version: '2.1.0',
    runs: [
      {
        results: [
          { ruleId: 'no-todo', level: 'error', locations: [place] },
          { ruleId: 'odd', message: { text: '{{0}} \\[a\\](1) "}}' } },
        ],
      },
    ],
  });
});
