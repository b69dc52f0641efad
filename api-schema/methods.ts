import { Type, type Static } from '@sinclair/typebox';
import { Caller, Cwd, flag, list, Params, TerminalSize, text } from './common.js';
import { DaemonStatus, WarmResult } from './daemon.js';
import { FileCheck, FileIdentity, Hook } from './files.js';
import { Display, Run, RunOptions, RunSummary } from './runs.js';

const OneFile = {
  ...Caller.properties,
  path: Type.String({ minLength: 1, description: 'Absolute, or named from `cwd`.' }),
};
const RunId = Params({ id: Type.String() });

/** Every method that answers with JSON. */
export const METHODS = {
  'rpc.discover': {
    summary: 'The OpenRPC document of this API.',
    params: Params({}),
    result: Type.Record(Type.String(), Type.Unknown()),
  },
  'daemon.status': {
    summary: 'What `hookd status` shows of the daemon.',
    params: Params({}),
    result: DaemonStatus,
  },
  'daemon.stop': {
    summary: 'Cancel the runs in progress, restore their files, and exit.',
    params: Params({}),
    result: Type.Object({ pid: Type.Integer() }),
  },
  'hooks.list': {
    summary: "A repository's hooks, for every event.",
    params: Caller,
    result: Type.Object({ config: text('The file that they come from.'), hooks: Type.Array(Hook) }),
  },
  'files.check': {
    summary: "What a commit would say of a file or an editor's buffer. The work tree is untouched.",
    params: Params({ ...OneFile, content: text('Default: what the file holds.') }),
    result: FileCheck,
  },
  'files.identify': {
    summary: "A file's type tags, and which hooks match it and why.",
    params: Params(OneFile),
    result: FileIdentity,
  },
  'hooks.run': {
    summary: 'Run hooks on the staged files, all files or named ones.',
    params: Params({ ...Caller.properties, ...RunOptions.properties }),
    result: Run,
  },
  'repo.warm': {
    summary: 'Clone, install and start what the trusted hooks of a repository need.',
    params: Params({ ...Caller.properties, color: flag('Start tools as for a colour terminal.') }),
    result: WarmResult,
  },
  'runs.list': {
    summary: 'Runs in progress and past ones, newest first.',
    params: Params({
      cwd: Type.Optional(Cwd),
      limit: Type.Optional(Type.Integer({ minimum: 1, description: 'Default: 50.' })),
    }),
    result: Type.Object({ runs: Type.Array(RunSummary) }),
  },
  'runs.get': { summary: 'One run, with its steps.', params: RunId, result: Run },
  'runs.cancel': {
    summary: 'Stop a run. Answers once its files are restored.',
    params: RunId,
    result: Type.Object({
      cancelled: Type.Boolean({ description: 'False if it had already ended.' }),
    }),
  },
} as const;

const StreamingCaller = {
  ...Caller.properties,
  pid: Type.Optional(
    Type.Integer({ description: "The caller's, to tell whether a hook started it." }),
  ),
  view: text(
    '`device:inode` of `cwd` and of `/`, joined by a space. The daemon declines if it sees others.',
  ),
  terminal: Type.Optional(TerminalSize),
};

/** The methods whose reply is a stream of frames. See frames.ts. */
export const STREAMING_METHODS = {
  'hook.event': {
    summary: 'What a shim sends when git fires a hook.',
    params: Params({
      ...StreamingCaller,
      event: Type.String(),
      args: list("The hook's arguments."),
      stdin: text("The hook's standard input, in base64."),
      options: list('What `hookd install` recorded in the shim.'),
      columns: Type.Optional(
        Type.Integer({ minimum: 0, description: 'Set when the output is a terminal.' }),
      ),
    }),
  },
  'hooks.stream': {
    summary: '`hooks.run`, printed as `hookd run` prints it.',
    params: Params({
      ...StreamingCaller,
      ...RunOptions.properties,
      display: Type.Optional(Display),
    }),
  },
} as const;

export type MethodName = keyof typeof METHODS;
export type StreamingMethodName = keyof typeof STREAMING_METHODS;

export type ParamsOf<Name extends MethodName | StreamingMethodName> = Static<
  (typeof METHODS & typeof STREAMING_METHODS)[Name]['params']
>;
export type ResultOf<Name extends MethodName> = Static<(typeof METHODS)[Name]['result']>;
