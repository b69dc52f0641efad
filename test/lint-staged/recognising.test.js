import path from 'node:path';
import t from 'tap';
import { recogniseCall } from '../../dist/daemon/config/lint-staged/invocation.js';
import { findMentions } from '../../dist/daemon/config/lint-staged/script.js';
import { Sandbox } from '../support/sandbox.js';

const scripts = {
  staged: 'lint-staged --relative',
  chain: 'npm run staged',
  loop: 'yarn loop',
  more: 'lint-staged && tsc',
  hooked: 'lint-staged',
  prehooked: 'tsc',
};
const { dir } = new Sandbox(t)
  .folder('package')
  .write({ 'package.json': JSON.stringify({ scripts }) });
const recognise = (line, cwd = dir) => recogniseCall(line.split(' '), cwd);

t.test('commands', async (t) => {
  const calls = [
    'lint-staged -r',
    'npx --no-install lint-staged -qr',
    'npx --no -- lint-staged --relative',
    'npm exec -- lint-staged -r',
    'npm exec lint-staged -- -r',
    'pnpm lint-staged -r',
    'yarn run lint-staged -r a.js',
    'bun x lint-staged -r',
    '../node_modules/.bin/lint-staged -r --concurrent=2',
    'npm run -s staged',
    'npm run chain',
    'pnpm run staged',
    'bun run staged',
  ];
  for (const line of calls) t.match(recognise(line), { relative: true, cwd: dir }, line);
  const others = [
    'lint-staged --shell',
    'lint-staged --diff main',
    'lint-staged --config -',
    'lint-staged --no-hide-partially-staged',
    'lint-staged -p some',
    'npx lint-staged@15',
    'npx -p other lint-staged',
    'pnpm -r lint-staged',
    'scripts/lint-staged',
    'npm run lint-staged',
    'npm run staged --verbose',
    'yarn loop',
    'yarn more',
    'yarn hooked',
  ];
  for (const line of others) t.equal(recognise(line), undefined, line);
  const below = path.join(dir, 'src');
  t.same(
    ['npx lint-staged', 'npm run staged'].map((line) => recognise(line, below).cwd),
    [below, dir],
  );
});

t.test('only a word in the place of a command is a call', async (t) => {
  const marked = [
    '@npx lint-staged',
    'a && @lint-staged -q || b; @yarn staged\n\t@pnpm lint-staged "$@" 2>&1 | c',
    'if ! @lint-staged; then A=1 B="c d" @npx lint-staged; else exec @lint-staged; fi',
    '(cd web && @npm run lint-staged)',
    "# it's\n@lint-staged",
    'case $1 in\n  a) \n @lint-staged ;;\n  lint-staged) ;;\n b|lint-staged) ;;\nesac',
    'echo lint-staged; echo "a\nlint-staged\n"; echo \'; lint-staged \' # ; lint-staged',
    'cat <<END\nlint-staged\nEND\n@lint-staged',
    'install \\\n  lint-staged',
    'a=$(npx lint-staged); b=`\nlint-staged\n`; c=(\nlint-staged\n)',
    'npx() { :; }\nnpx lint-staged',
    'lint-staged-extra; npx lint-staged$V; npm test; lint-staged --debug',
  ];
  for (const expected of marked) {
    const script = expected.replace(/(?<!\$)@/g, '');
    const found = findMentions(script, dir).reduceRight(
      (text, { offset }) => `${text.slice(0, offset)}@${text.slice(offset)}`,
      script,
    );
    t.equal(found, expected);
  }
});
