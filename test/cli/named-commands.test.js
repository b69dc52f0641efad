// Every command and flag that the manual and the skill name must exist.
import fs from 'node:fs';
import path from 'node:path';
import t from 'tap';
import { parse } from 'yaml';
import { withFullFlags } from '../../dist/daemon/cli/abbreviations.js';
import { buildProgram } from '../../dist/daemon/cli/program.js';
import { ROOT } from '../support/sandbox.js';

const program = await buildProgram({ env: process.env }, () => true);
const read = (name) => fs.readFileSync(path.join(ROOT, name), 'utf8');
const pages = ['docs', 'skills'].flatMap((folder) =>
  fs
    .readdirSync(path.join(ROOT, folder), { recursive: true })
    .filter((name) => name.endsWith('.md'))
    .map((name) => path.join(folder, name)),
);

function mistakesIn(text) {
  const lines = [
    ...text.matchAll(/`hookd ([^`]+)`/g),
    ...[...text.matchAll(/```sh\n([^]*?)```/g)].flatMap(([, code]) => [
      ...code.matchAll(/^hookd ([^#|>\n]+)/gm),
    ]),
  ];
  return lines.flatMap(([, line]) => {
    const [typed] = line.split(/\s+--\s/);
    const words = withFullFlags(program, typed.trim().split(/\s+/));
    let command = program;
    while (command.commands.length > 0 && /^[a-z][a-z-]*$/.test(words[0] ?? '')) {
      const name = words.shift();
      command = command.commands.find((known) => [known.name(), ...known.aliases()].includes(name));
      if (!command) return line;
    }
    const flags = ['--help', ...command.options.flatMap((option) => [option.long, option.short])];
    return words.every((word) => !/^--?[a-z]/.test(word) || flags.includes(word.split('=')[0]))
      ? []
      : line;
  });
}

t.same(mistakesIn('`hookd runn`, `hookd run --every`, `hookd cache dir`'), ['runn', 'run --every']);
for (const page of ['README.md', 'llms.txt', ...pages]) t.same(mistakesIn(read(page)), [], page);

const { name, description } = parse(/^---\n([^]*?)\n---\n/.exec(read('skills/hookd/SKILL.md'))[1]);
t.ok(name === 'hookd' && description.length <= 1024, "the skill's front matter");
