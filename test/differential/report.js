import { stripVTControlCharacters } from 'node:util';
import { same } from './outcome.js';

/** All that is needed to understand a fault, as text. */
export function report(situation, problems, allowed) {
  const { script, config, position, step, theirStep } = situation;
  const commands = script.actions.slice(0, position + 1).map(({ command }) => command.join(' '));
  return [
    ...Object.entries(config.files).map(([name, text]) => `${name}: ${text.replace(/\s+/g, ' ')}`),
    script.gitConfig,
    situation.head['.gitattributes']?.text,
    `${script.linked ? 'In a linked worktree: ' : ''}git ${commands.join('; git ')}`,
    '--- Before the last command',
    ...uncommitted(situation),
    `--- The original said\n${stripVTControlCharacters(theirStep.output)}`,
    `--- hookd said\n${step.output}`,
    `--- Problems${allowed.length > 0 ? `, after allowing ${allowed.join(', ')}` : ''}`,
    ...problems,
  ]
    .filter(Boolean)
    .join('\n');
}

function uncommitted(situation) {
  const {
    head,
    before: { index, tree },
  } = situation;
  const show = (file) => (file ? `${file.mode} ${JSON.stringify(file.text)}` : 'nothing');
  const isClean = (name) =>
    same(head[name], index[name]) && same(index[name], situation.stored(name, tree[name]));
  return Object.keys({ ...head, ...index, ...tree })
    .filter((name) => !isClean(name))
    .map((name) => {
      const versions = [head, index, tree].map((files) => show(files[name]));
      return `${name}\n  HEAD  ${versions[0]}\n  index ${versions[1]}\n  tree  ${versions[2]}`;
    });
}
