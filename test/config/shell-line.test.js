import t from 'tap';
import { fillShellLine } from '../../dist/daemon/config/shell-line.js';
import { Sandbox } from '../support/sandbox.js';

const NAMES = [
  'plain.js',
  'a b',
  "it's",
  'say "x"',
  '$(touch pwned)',
  '`touch pwned`',
  "'; touch pwned; '",
  '"; touch pwned; "',
  'back\\slash\\',
  '*',
  '$HOME',
  'a=b',
  '~',
  'é',
  '#x',
];
const SHOW = 'printf "[%s]"';
const each = (names) => names.map((name) => `[${name}]`).join('');
const joined = (names) => `[x ${names.join(' ')}]`;

const LINES = [
  [`${SHOW} {f}`, each],
  [`${SHOW} "{f}"`, each],
  [`${SHOW} '{f}'`, each],
  [`${SHOW} "x {f}"`, joined],
  [`${SHOW} 'x {f}'`, joined],
  [`printf %s "$(${SHOW} {f})"`, each],
  [`printf %s "\`${SHOW} {f}\`"`, each],
  [`sh -c '${SHOW} {f}'`, each],
  [`sh -ec "printf '[%s]' {f}"`, each],
  [`sh -c '${SHOW} "x {f}"'`, joined],
  [`sh -c "printf '[%s]' \\"x {f}\\""`, joined],
  [`eval "printf '[%s]' {f}"`, each],
  [`# it's {f}\n${SHOW} {f}`, each],
  [`: "it's" \\'; (${SHOW} {f})`, each],
  [`printf %s "$(case a in a) ${SHOW} {f};; esac)"`, each],
  [`: " #"; ${SHOW} {f}`, each],
  [`: $((1 << 2))\n${SHOW} {f}`, each],
  [`for name in {f}; do ${SHOW} "$name"; done`, each],
  [`xargs -I '@' sh -c '${SHOW} {f}' <<END\nonce\nEND`, each],
  [`cat <<A >/dev/null; cat <<B >/dev/null\n'\nA\n"\nB\n${SHOW} {f}`, each],
  [`cat <<END >/dev/null\nit's\nEND\n${SHOW} {f}`, each],
];

t.test('names stay text wherever they are put', async (t) => {
  const folder = new Sandbox(t).folder('work');
  const run = (line, names) =>
    folder.run(['sh', '-c', fillShellLine(line, /\{f\}/g, () => names)]).output;
  const names = [...NAMES, 'new\nline'];
  for (const [line, expected] of LINES) t.equal(run(line, names), expected(names), line);
  for (const marker of ['END', "'END'"]) {
    t.equal(run(`cat <<${marker}\n{f}\nEND`, NAMES), `${NAMES.join(' ')}\n`);
  }
  t.throws(() => run('cat <<END\n{f}\nEND', ['a\nEND\ntouch pwned']), /here-document/);
  t.notOk(folder.exists('pwned'));
});
