import fs from 'node:fs';
import path from 'node:path';
import t from 'tap';
import { ROOT } from '../support/sandbox.js';

const LAYERS = ['engine', 'runners', 'workspace', 'store', 'files', 'git', 'system'];
const FORMATS =
  /prek|lefthook|lint[-_]?staged|husky|(?<![a-z])(hk|moon)(?![a-z])|pre_?commit|pre-commit(-config|'s)/i;
/** A package of hooks, whose tools hookd knows as it knows any other. */
const NO_FORMAT = /pre[-_]commit[-_]hooks/gi;

t.test("no format's name appears below the readers", async (t) => {
  for (const layer of LAYERS) {
    const folder = path.join(ROOT, 'daemon', layer);
    const mentions = fs
      .readdirSync(folder, { recursive: true })
      .filter((name) => /\.(ts|py|pl)$/.test(name))
      .flatMap((name) =>
        fs
          .readFileSync(path.join(folder, name), 'utf8')
          .split('\n')
          .filter((line) => FORMATS.test(line.replace(NO_FORMAT, '')))
          .map((line) => `${name}: ${line.trim()}`),
      );
    t.strictSame(mentions, [], layer);
  }
});
