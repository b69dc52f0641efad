import { applyEdits, rewrite, type Edit } from '../document/edit.js';
import type { Place } from '../document/place.js';
import { parseDocument, readDocument, syntaxOf } from '../document/read.js';
import { stageNamed } from '../pre-commit/hook.js';

/** Respell what older releases of pre-commit took, and nothing else. Returns whether there was any. */
export async function migrateConfig(file: string, name: string): Promise<boolean> {
  const original = await readDocument(file, name);
  const document =
    original.node?.kind === 'list'
      ? await parseDocument(underRepos(original), name, syntaxOf(file))
      : original;
  const migrated = applyEdits(document.file.text, respellings(document));
  if (migrated === original.file.text) return false;
  rewrite(file, original.file.text, migrated);
  return true;
}

function underRepos({ file: { text }, node }: Place): string {
  const header = /^(?:(?:#.*|---.*|[ \t]*)\r?\n)*/.exec(text)?.[0] ?? '';
  const list = text.slice(header.length);
  // Only a list in brackets has to be indented below its key.
  const body = text[node?.start ?? 0] === '[' ? list.replace(/^(?=.*\S)/gm, '    ') : list;
  return `${header}repos:${/\r\n/.test(text) ? '\r\n' : '\n'}${body}`;
}

function respellings(document: Place): Edit[] {
  const { text } = document.file;
  const respell = (span: Omit<Edit, 'text'> | undefined, from: unknown, to: string): Edit[] =>
    span && from !== to
      ? [{ ...span, text: text.slice(span.start, span.end).replace(String(from), to) }]
      : [];

  const repos = itemsOf(document.at('repos'));
  const hooks = repos.flatMap((repo) => itemsOf(repo.at('hooks')));
  const stages = [document.at('default_stages'), ...hooks.map((hook) => hook.at('stages'))];
  return [
    ...repos.flatMap(({ node }) =>
      node?.kind === 'map' ? respell(node.entries.get('sha')?.key, 'sha', 'rev') : [],
    ),
    ...hooks
      .map((hook) => hook.at('language'))
      .flatMap(({ node, value }) =>
        value === 'python_venv' ? respell(node, value, 'python') : [],
      ),
    ...stages
      .flatMap(itemsOf)
      .flatMap(({ node, value }) =>
        typeof value === 'string' ? respell(node, value, stageNamed(value)) : [],
      ),
  ];
}

function itemsOf(list: Place): Place[] {
  return list.node?.kind === 'list' ? list.node.items.map((_, index) => list.at(index)) : [];
}
