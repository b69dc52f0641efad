// hk's keys, as hk.json spells them and as hk.pkl evaluates to.

import { Type, type Static } from '@sinclair/typebox';
import { OneOf } from '../common.js';
import { OneOrMany, Strings, Variables } from './shapes.js';

const Text = Type.String();
const Flag = Type.Boolean();
const Count = Type.Integer({ minimum: 0 });
const Words = OneOrMany(Text);

const Pattern = Type.Union(
  [Text, Strings, Type.Object({ _type: Type.Literal('regex'), pattern: Text })],
  { description: 'Globs, or a Rust regex.' },
);

const PerSystem = Type.Partial(
  Type.Object({ linux: Text, macos: Text, windows: Text, other: Text }),
);
const Script = Type.Union([Text, PerSystem]);
const Spelling = { ...PerSystem.properties, argv: Type.Optional(Strings) };

const Command = Type.Union(
  [
    Text,
    Type.Object(
      {
        ...Spelling,
        command: Type.Optional(
          Type.Union([Text, Type.Object(Spelling, { additionalProperties: false })]),
        ),
        effect: Type.Optional(OneOf(['read', 'write', 'destructive'])),
      },
      { additionalProperties: false },
    ),
  ],
  { description: 'A shell line, one for each system, or `argv`; alone or under `command`.' },
);

const StepTest = Type.Partial(
  Type.Object({
    run: OneOf(['check', 'fix']),
    files: Words,
    fixture: Text,
    write: Variables,
    before: Text,
    after: Text,
    env: Variables,
    tmpdir: Flag,
    expect: Type.Partial(
      Type.Object({ code: Type.Integer(), stdout: Text, stderr: Text, files: Variables }),
    ),
  }),
);

const Selector = Type.Partial(Type.Object({ glob: Pattern, types: Strings }));

/** What a group gives those of its steps that do not set it. */
const Inherited = {
  dir: Text,
  prefix: Words,
  workspace_indicator: Text,
  shell: Script,
  stage: Words,
  exclude: Pattern,
};

const Step = Type.Partial(
  Type.Object({
    ...Inherited,
    ...Selector.properties,
    _type: OneOf(['step', 'group']),
    name: Text,
    category: Text,
    description: Text,
    match_any: Type.Array(Selector),
    allow_binary: Flag,
    allow_symlinks: Flag,
    check: Command,
    check_list_files: Command,
    check_diff: Command,
    fix: Command,
    check_first: Flag,
    check_failed_files: Flag,
    batch: Flag,
    stomp: Flag,
    profiles: Strings,
    required: Strings,
    depends: Words,
    exclusive: Flag,
    interactive: Flag,
    stdin: Text,
    condition: Text,
    step_condition: Text,
    hide: Flag,
    output_summary: OneOf(['stdout', 'stderr', 'combined', 'hide']),
    diagnostic_format: Text,
    diagnostic_tool: Text,
    env: Variables,
    tests: Type.Record(Text, StepTest),
  }),
);

const Group = Type.Object({
  ...Type.Partial(Type.Object({ ...Inherited, _type: Text, name: Text })).properties,
  steps: Type.Record(Text, Step),
});

const Hook = Type.Partial(
  Type.Object({
    name: Text,
    fix: Flag,
    stage: Flag,
    stash: Type.Union([Flag, OneOf(['git', 'patch-file', 'none'])]),
    fail_on_fix: Flag,
    env: Variables,
    report: Script,
    steps: Type.Record(Text, Type.Union([Group, Step])),
  }),
);

const Defaults = {
  jobs: Count,
  fail_fast: Flag,
  profiles: Strings,
  exclude: Pattern,
  skip_steps: Words,
  skip_hooks: Words,
};

const Shared = {
  stage: Flag,
  display_skip_reasons: Strings,
  warnings: Strings,
  hide_warnings: Strings,
};

export const HkConfig = Type.Partial(
  Type.Object({
    ...Defaults,
    ...Shared,
    min_hk_version: Text,
    default_branch: Text,
    env: Variables,
    subprojects: Strings,
    stash_backup_count: Count,
    terminal_progress: Flag,
    walk_ignore: Flag,
    hooks: Type.Record(Text, Hook),
  }),
);

const UserStep = Type.Partial(
  Type.Object({ environment: Variables, profiles: Strings, glob: Pattern, exclude: Pattern }),
);

/** The older shape of the user's rc file, which amends UserConfig.pkl. */
export const HkUserConfig = Type.Partial(
  Type.Object({
    ...Shared,
    environment: Variables,
    defaults: Type.Partial(Type.Object(Defaults)),
    hooks: Type.Record(
      Text,
      Type.Partial(Type.Object({ environment: Variables, steps: Type.Record(Text, UserStep) })),
    ),
  }),
);

export type HkConfig = Static<typeof HkConfig>;
export type HkUserConfig = Static<typeof HkUserConfig>;
export type HkHook = Static<typeof Hook>;
export type HkStep = Static<typeof Step>;
export type HkStepTest = Static<typeof StepTest>;
export type HkCommand = Static<typeof Command>;
export type HkScript = Static<typeof Script>;
export type HkPattern = Static<typeof Pattern>;
