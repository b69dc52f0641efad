// hookd's own keys: the user's hookd.yaml, a repository's hookd.yaml and its hookd.local.yaml.

import { Type, type Static } from '@sinclair/typebox';
import { HookList } from './pre-commit.js';
import { OneOrMany, Strings } from './shapes.js';

const Duration = Type.Union(
  [
    Type.Number({ minimum: 0 }),
    Type.String({
      pattern: '^(\\d+(\\.\\d+)? ?(ms|s|m|h) ?)+$',
      expected: 'a duration such as 90s or 1m30s',
    }),
  ],
  { description: 'Stop the hook and fail after this long. A number is seconds; 0 is no limit.' },
);

/** Set at the top level for every hook, or under `overrides` for one. */
const Defaults = {
  stage_fixes: Type.Boolean({ description: 'Stage what fixers changed and let the commit go on.' }),
  warn_only: Type.Boolean({ description: 'Report a failure without failing the run.' }),
  timeout: Duration,
  resident: Type.Boolean({ description: 'False starts the tool afresh for every run.' }),
};

export const Override = Type.Partial(
  Type.Object(
    {
      ...Defaults,
      skip: Type.Boolean({ description: 'Do not run the hook.' }),
      dir: Type.String({ description: 'Run in this folder, on the files below it.' }),
      depends: OneOrMany(Type.String(), { description: 'Hooks that must pass first.' }),
      interactive: Type.Boolean({ description: 'Give the hook the terminal.' }),
      read_only: Type.Boolean({ description: 'It changes no file, so it may run beside others.' }),
      verbose: Type.Boolean({ description: 'Show its output even when it passes.' }),
      cache: Type.Union(
        [Type.Boolean(), Type.Object({ inputs: Strings }, { additionalProperties: false })],
        { description: 'Remember the files that passed, until they or one of `inputs` change.' },
      ),
    },
    { additionalProperties: false },
  ),
);
export type Override = Static<typeof Override>;

const SharedFile = Type.Union([
  Type.String(),
  Type.Object(
    { repo: Type.String(), rev: Type.String(), file: Type.Optional(Type.String()) },
    { additionalProperties: false },
  ),
]);
export type SharedFile = Static<typeof SharedFile>;

export const Overlay = Type.Partial(
  Type.Object(
    {
      extends: OneOrMany(SharedFile, { description: 'Overlays to apply before this one.' }),
      ...Defaults,
      stash: Type.Boolean({ description: 'False lets hooks see unstaged changes.' }),
      quiet: Type.Boolean({ description: 'Print only what failed.' }),
      overrides: Type.Record(Type.String(), Override, { description: 'Settings by hook id.' }),
      ...HookList.properties,
    },
    { additionalProperties: false },
  ),
);
export type Overlay = Static<typeof Overlay>;
