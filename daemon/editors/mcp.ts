import path from 'node:path';
import { fromJsonSchema, McpServer } from '@modelcontextprotocol/server';
import { serveStdio } from '@modelcontextprotocol/server/stdio';
import { Type, type Static, type TObject } from '@sinclair/typebox';
import { list, text } from '../../api-schema/common.js';
import type { Run } from '../../api-schema/runs.js';
import { VERSION } from '../system/installation.js';
import type { Client } from './client/client.js';

const cwd = text("A folder in the repository. Default: the server's own.");
const paths = list('Files, named from `cwd`. Default: all changed and new files.');

/** An MCP server on standard input and output, for the repository at `home` unless told another. */
export function serveMcp(client: Client, home: string): void {
  serveStdio(() => createServer(client, home));
}

function createServer(client: Client, home: string): McpServer {
  const server = new McpServer({ name: 'hookd', version: VERSION });
  const tool = <Input extends TObject>(
    name: string,
    description: string,
    input: Input,
    work: (input: Static<Input>, cwd: string) => Promise<Record<string, unknown>>,
  ): void => {
    const annotations = { readOnlyHint: name !== 'fix_files', openWorldHint: false };
    const inputSchema = fromJsonSchema<Static<Input> & { cwd?: string }>(
      JSON.parse(JSON.stringify(input)) as object,
    );
    server.registerTool(name, { description, inputSchema, annotations }, async (given) => {
      const result = await work(given, path.resolve(home, given.cwd ?? ''));
      return {
        content: [{ type: 'text', text: JSON.stringify(result, undefined, 2) }],
        structuredContent: result,
      };
    });
  };

  tool(
    'list_hooks',
    "List the repository's git hooks, and the config they come from.",
    Type.Object({ cwd }),
    (_input, cwd) => client.call('hooks.list', { cwd }),
  );

  tool(
    'check_files',
    'Say what a commit would complain about in these files. Changes nothing. Hooks that could change files are listed as skipped.',
    Type.Object({
      cwd,
      paths: Type.Array(Type.String(), { description: 'Files, named from `cwd`.', minItems: 1 }),
    }),
    async (input, cwd) => {
      const files = [];
      for (const file of input.paths) {
        const { fixed, ...result } = await client.call('files.check', { cwd, path: file });
        files.push({ path: file, ...result, fixable: fixed !== undefined });
      }
      return { files };
    },
  );

  tool(
    'fix_files',
    'Run every pre-commit hook on files and let fixers change them. Stages nothing. Reports what changed and what still fails.',
    Type.Object({ cwd, paths }),
    async (input, cwd) =>
      digest(await client.call('hooks.run', { cwd, mode: 'fix', files: input.paths })),
  );

  tool(
    'explain_last_failure',
    'Show why hooks last failed in this repository, with their output and what to do next.',
    Type.Object({ cwd }),
    async (_input, cwd) => {
      const { runs } = await client.call('runs.list', { cwd });
      const failed = runs.find((run) => run.status === 'failed');
      if (!failed) return { status: 'none', advice: 'No recent run has failed.' };
      return {
        ...digest(await client.call('runs.get', { id: failed.id })),
        isLatestRun: failed === runs[0],
      };
    },
  );
  return server;
}

/** A run without the steps that have nothing to say. */
function digest({
  id,
  event,
  status,
  startedAt,
  error,
  notices,
  steps,
}: Run): Record<string, unknown> {
  const failures = steps.filter((step) => step.status === 'failed' || step.status === 'warned');
  const modified = [...new Set(steps.flatMap((step) => (step.staged ? [] : step.modified)))];
  const advice = [
    modified.length > 0 && 'Hooks changed the files in `modified`: review them and `git add` them.',
    failures.some((step) => step.modified.length === 0) &&
      "Mend what each failure's output names, and `git add` the result.",
    status === 'failed' && 'Then commit again. Do not use --no-verify.',
  ].filter(Boolean);
  return {
    ...{ id, event, status, startedAt, error, notices, modified },
    failures: failures.map((step) => ({
      hook: step.id,
      exitCode: step.exitCode,
      output: step.output,
    })),
    advice: advice.join(' ') || 'Nothing is left to do.',
  };
}
