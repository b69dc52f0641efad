// The part of moon's workspace file that is about git hooks. The rest is moon's own affair.

import { Type } from '@sinclair/typebox';
import { OneOrMany, Strings } from './shapes.js';

const Vcs = Type.Object(
  {
    hooks: Type.Optional(
      Type.Record(Type.String(), Strings, { description: "Each git hook's lines of Bash." }),
    ),
  },
  { additionalProperties: true },
);

export const MoonWorkspace = Type.Object(
  { extends: Type.Optional(OneOrMany(Type.String())), vcs: Type.Optional(Vcs) },
  { additionalProperties: true },
);
