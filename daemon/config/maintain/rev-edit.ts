import type { Edit } from '../document/edit.js';
import type { Place } from '../document/place.js';

/** What follows a value that ends its line: a comma perhaps, the `frozen` note, other comments. */
const LINE_END = /(,?)([ \t]*# frozen:[^#\r\n]*?)?([ \t]*(?:#.*)?)(?=[\r\n]|$)/y;

/** The edit that sets `rev`, in its old quotes, and that notes which tag a `frozen` one stands for. */
export function revEdit(place: Place, old: string, rev: string, frozen: string | undefined): Edit {
  const { text } = place.file;
  const { start = 0, end = 0 } = place.node ?? {};
  const written = text.slice(start, end);
  const value = rev === old ? written : spell(written, old, rev);
  LINE_END.lastIndex = end;
  const [whole, comma = '', note, comment = ''] = written.endsWith('\n')
    ? []
    : (LINE_END.exec(text) ?? []);
  if (whole === undefined) return { start, end, text: value };

  const gap = /^[ \t]+/.exec(note ?? '')?.[0] ?? '  ';
  const newNote = frozen === undefined ? '' : `${gap}# frozen: ${frozen}`;
  return { start, end: end + whole.length, text: value + comma + newNote + comment };
}

function spell(written: string, old: string, rev: string): string {
  const bare = written === old;
  if (!written.includes(old) || /['"]/.test(rev)) return JSON.stringify(rev);
  return bare && !isPlainText(rev) ? `'${rev}'` : written.replace(old, () => rev);
}

/** Whether every YAML reader takes it for text without quotes, and not a number, date or boolean. */
function isPlainText(rev: string): boolean {
  return (
    /^\w[\w./+-]*$/.test(rev) &&
    !/^([\d_]+(\.[\d_]*)?(e[-+]?\d+)?|0[xob][\da-f_]+|\d{4}-\d\d?-\d\d?)$/i.test(rev) &&
    !/^(y|n|yes|no|on|off|true|false|null)$/i.test(rev)
  );
}
