import fs from 'node:fs';
import path from 'node:path';
import t from 'tap';
import { ROOT } from '../support/sandbox.js';
import { ALLOWED } from './allowed/table.js';
import { FORMATS } from './play/originals.js';

for (const format of FORMATS) {
  t.test(`docs/${format}.md has the allowed differences, and no others`, async (t) => {
    const page = fs.readFileSync(path.join(ROOT, 'docs', `${format}.md`), 'utf8');
    const section =
      page.split(/^## /m).find((part) => part.startsWith('Where hookd is safer')) ?? '';
    const rows = section
      .split('\n')
      .filter((line) => line.startsWith('|'))
      .slice(2);
    t.strictSame(
      rows.map((row) =>
        row
          .split('|')
          .slice(1, -1)
          .map((cell) => cell.trim()),
      ),
      ALLOWED.filter(({ formats }) => formats.includes(format)).map((row) => [
        row.original,
        row.hookd,
        row.why,
      ]),
    );
  });
}
