// The configs of simple-git-hooks and of husky 4: a shell command for each git hook.

import { Type } from '@sinclair/typebox';

const Command = Type.Optional(Type.String({ expected: 'a shell command' }));

export function SimpleGitHooksConfig(events: readonly string[]): ReturnType<typeof Type.Object> {
  const preserveUnused = Type.Optional(Type.Union([Type.Boolean(), Type.Array(Type.String())]));
  return Type.Object(
    { ...Object.fromEntries(events.map((event) => [event, Command])), preserveUnused },
    { additionalProperties: false },
  );
}

export function Husky4Config(events: readonly string[]): ReturnType<typeof Type.Object> {
  const hooks = Type.Object(Object.fromEntries(events.map((event) => [event, Command])));
  return Type.Object({ hooks: Type.Optional(hooks), skipCI: Type.Optional(Type.Boolean()) });
}
