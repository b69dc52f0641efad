// The keys of .pre-commit-config.yaml, prek.toml and .pre-commit-hooks.yaml. Either syntax takes
// the keys of both tools.

import { Type, type Static } from '@sinclair/typebox';
import { OneOf } from '../common.js';
import { OneOrMany, Strings, Variables } from './shapes.js';

export const HOOK_TYPES = [
  'commit-msg',
  'post-checkout',
  'post-commit',
  'post-merge',
  'post-rewrite',
  'pre-commit',
  'pre-merge-commit',
  'pre-push',
  'pre-rebase',
  'prepare-commit-msg',
] as const;

export const STAGES = [...HOOK_TYPES, 'manual'] as const;

/** Each is now spelled with `pre-` in front. */
export const OLD_STAGES = ['commit', 'merge-commit', 'push'] as const;

const Stages = Type.Array(OneOf([...STAGES, ...OLD_STAGES]));

const Word = Type.String({ pattern: '^\\S+$', expected: 'a name without spaces' });

const Version = Type.String({ pattern: '^\\d+(\\.\\d+)*([-+].+)?$', expected: 'a version' });

const FilePattern = Type.Union([Type.String(), Type.Object({ glob: OneOrMany(Type.String()) })], {
  description: 'A Python regex, found anywhere in the path, or globs.',
});

const LanguageVersion = Type.Union([
  Type.String(),
  Type.Partial(
    Type.Object({
      request: Type.String(),
      preference: OneOf(['only-managed', 'managed', 'system', 'only-system']),
    }),
  ),
]);

export const MinimumVersions = Type.Partial(
  Type.Object(
    { minimum_pre_commit_version: Version, minimum_prek_version: Version },
    { additionalProperties: true },
  ),
);

const Id = Type.Object({ id: Type.String() });

const Definition = Type.Object({
  name: Type.String(),
  entry: Type.String(),
  language: Type.String(),
});

const Options = Type.Partial(
  Type.Object({
    alias: Type.String(),
    description: Type.String(),
    files: FilePattern,
    exclude: FilePattern,
    types: Strings,
    types_or: Strings,
    exclude_types: Strings,
    include_deleted: Type.Boolean(),
    always_run: Type.Boolean(),
    stages: Stages,
    args: Strings,
    env: Variables,
    shell: OneOf(['sh', 'bash', 'pwsh', 'powershell', 'cmd']),
    pass_filenames: Type.Union([Type.Boolean(), Type.Integer({ minimum: 1 })]),
    require_serial: Type.Boolean(),
    language_version: LanguageVersion,
    additional_dependencies: Strings,
    fail_fast: Type.Boolean(),
    verbose: Type.Boolean(),
    log_file: Type.String(),
    ...MinimumVersions.properties,
  }),
);

/** Keys that only a project may set, never the hook's author. */
const ProjectOptions = Type.Partial(
  Type.Object({
    priority: Type.Union([Type.Integer({ minimum: 0 }), Word]),
    groups: Type.Array(Word),
    stage_fixed: Type.Boolean(),
  }),
);

export const ManifestHook = Type.Composite([Id, Definition, Options]);
export type ManifestHook = Static<typeof ManifestHook>;

export const Manifest = Type.Array(ManifestHook);

export const LocalHook = Type.Composite([ManifestHook, ProjectOptions]);
export type LocalHook = Static<typeof LocalHook>;

export const HookUse = Type.Composite([Id, Type.Partial(Definition), Options, ProjectOptions]);
export type HookUse = Static<typeof HookUse>;

const Repo = Type.Union([
  Type.Object({
    repo: Type.Literal('local'),
    rev: Type.Optional(Type.Never()),
    hooks: Type.Array(LocalHook),
  }),
  Type.Object({
    repo: OneOf(['meta', 'builtin']),
    rev: Type.Optional(Type.Never()),
    hooks: Type.Array(HookUse),
  }),
  Type.Object({ repo: Type.String(), rev: Type.String(), hooks: Type.Array(HookUse) }),
]);
export type Repo = Static<typeof Repo>;

const TagFilters = Type.Partial(
  Type.Object({ include_tags: OneOrMany(Type.String()), exclude_tags: OneOrMany(Type.String()) }),
);

const UpdateSettings = Type.Partial(
  Type.Object({
    cooldown_days: Type.Integer({ minimum: 0, maximum: 255 }),
    freeze: Type.Boolean(),
    ...TagFilters.properties,
    repos: Type.Record(Type.String(), TagFilters),
  }),
);

/** The user's own prek.toml. A project's config may set the same keys. */
export const UserSettings = Type.Partial(
  Type.Object({
    update: UpdateSettings,
    auto_update: UpdateSettings,
    hide_status: Type.Array(OneOf(['passed', 'failed', 'skipped'])),
  }),
);
export type UserSettings = Static<typeof UserSettings>;

/** Hooks, and the top-level keys that apply to the hooks of the same file. */
export const HookList = Type.Composite([
  Type.Object({ repos: Type.Array(Repo) }),
  Type.Partial(
    Type.Object({
      default_install_hook_types: Type.Array(OneOf(HOOK_TYPES)),
      default_language_version: Type.Record(Type.String(), LanguageVersion),
      default_stages: Stages,
      default_env: Variables,
      files: FilePattern,
      exclude: FilePattern,
      fail_fast: Type.Boolean(),
      priorities: Type.Record(Type.String(), Type.Integer({ minimum: 0 })),
    }),
  ),
]);
export type HookList = Static<typeof HookList>;

export const PreCommitConfig = Type.Composite([
  HookList,
  UserSettings,
  MinimumVersions,
  Type.Partial(
    Type.Object({ orphan: Type.Boolean(), ci: Type.Record(Type.String(), Type.Unknown()) }),
  ),
]);
export type PreCommitConfig = Static<typeof PreCommitConfig>;
