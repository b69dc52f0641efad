// lefthook.yml, its local file, and the files that they extend.

import { Type, type Static } from '@sinclair/typebox';
import { OneOf } from '../common.js';
import { OneOrMany } from './shapes.js';

/** lefthook also takes a boolean in quotes, or as a digit. */
const Flag = Type.Union([
  Type.Boolean(),
  Type.String({
    pattern: '^([01tfTF]|true|false|True|False|TRUE|FALSE)$',
    expected: 'true or false',
  }),
]);
export type Flag = Static<typeof Flag>;

const Words = OneOrMany(Type.String());

const Duration = Type.String({
  pattern: '^(0|(\\d+(\\.\\d+)?(ms|s|m|h))+)$',
  expected: 'a duration such as 90s or 1m30s',
});

const Priority = Type.Union([
  Type.Integer(),
  Type.String({ pattern: '^-?\\d+$', expected: 'a whole number' }),
]);

const Test = Type.Partial(Type.Object({ ref: Type.String(), run: Type.String() }));

const Condition = Type.Union(
  [Type.Boolean(), Type.String(), Type.Array(Type.Union([Type.String(), Test])), Test],
  {
    description: 'true, or a list of merge, rebase, merge-commit, `ref: GLOB` and `run: COMMAND`.',
  },
);

const Shared = {
  skip: Condition,
  only: Condition,
  tags: Words,
  env: Type.Record(Type.String(), Type.Unknown()),
  fail_text: Type.String(),
  timeout: Duration,
  interactive: Flag,
  use_stdin: Flag,
  stage_fixed: Flag,
};

const OfCommand = {
  run: Type.String(),
  root: Type.String(),
  files: Type.String({ description: 'A command that lists the files for `{files}`.' }),
  glob: Words,
  exclude: Words,
  file_types: Words,
};

const OfScript = { runner: Type.String(), args: Type.String() };

const Order = { parallel: Flag, piped: Flag };

const Job = Type.Recursive(
  (This) =>
    Type.Partial(
      Type.Object({
        name: Type.String(),
        script: Type.String(),
        ...Shared,
        ...OfCommand,
        ...OfScript,
        group: Type.Partial(Type.Object({ ...Order, root: Type.String(), jobs: Type.Array(This) })),
      }),
    ),
  { $id: 'LefthookJob' },
);
export type Job = Static<typeof Job>;

const Command = Type.Partial(Type.Object({ ...Shared, ...OfCommand, priority: Priority }));
const Script = Type.Partial(Type.Object({ ...Shared, ...OfScript, priority: Priority }));

export const Hook = Type.Partial(
  Type.Object({
    ...Order,
    follow: Flag,
    fail_on_changes: OneOf(['never', 'always', 'ci', 'non-ci', 'true', 'false', '1', '0']),
    fail_on_changes_diff: Flag,
    files: Type.String(),
    exclude: Words,
    exclude_tags: Words,
    skip: Condition,
    only: Condition,
    setup: Type.Array(Type.Object({ run: Type.String() })),
    jobs: Type.Array(Job),
    commands: Type.Record(Type.String(), Command),
    scripts: Type.Record(Type.String(), Script),
  }),
);
export type Hook = Static<typeof Hook>;

const Remote = Type.Partial(
  Type.Object({
    git_url: Type.String(),
    ref: Type.String(),
    configs: Words,
    refetch: Flag,
    refetch_frequency: Type.String({ description: 'always, never, or a duration such as 24h.' }),
  }),
);
export type Remote = Static<typeof Remote>;

/** Every key besides these names a hook: one of git's, or the config's own. */
export const LefthookConfig = Type.Partial(
  Type.Object(
    {
      min_version: Type.String({ pattern: '^v?\\d+(\\.\\d+){0,2}', expected: 'a version' }),
      extends: Words,
      remotes: Type.Array(Remote),
      templates: Type.Record(Type.String(), Type.Union([Type.String(), Type.Null()])),
      source_dir: Type.String(),
      source_dir_local: Type.String(),
      rc: Type.String(),
      glob_matcher: OneOf(['gobwas', 'doublestar']),
      output: Type.Union([Type.Boolean(), Words]),
      colors: Type.Union([
        Type.Boolean(),
        Type.String(),
        Type.Record(Type.String(), Type.Unknown()),
      ]),
      no_tty: Flag,
      skip_lfs: Flag,
      no_auto_install: Flag,
      assert_lefthook_installed: Flag,
      install_non_git_hooks: Flag,
      lefthook: Type.String(),
      ai: Type.Unknown(),
      skip_output: Type.Unknown(),
    },
    { additionalProperties: Hook },
  ),
);
export type LefthookConfig = Static<typeof LefthookConfig>;
