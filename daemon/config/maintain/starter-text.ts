import type { StarterHook, Survey } from './starter-hooks.js';

const HEADER =
  '# Git hooks, run by hookd. After an edit, check this file with `hookd validate-config`.';

/** A first config in pre-commit's schema, so that teammates can run it with that tool or prek too. */
export function starterText({ common, local }: Survey, syntax: 'yaml' | 'toml'): string {
  const checksMessages = local.some((hook) => hook.fields?.stages);
  const top = {
    default_stages: ['pre-commit'],
    ...(checksMessages && { default_install_hook_types: ['pre-commit', 'commit-msg'] }),
  };
  const repos = [
    {
      comment: 'hookd has these built in.',
      keys: { repo: 'https://github.com/pre-commit/pre-commit-hooks', rev: 'v6.0.0' },
      hooks: common,
    },
    { comment: "The project's own tools.", keys: { repo: 'local' }, hooks: local },
  ].filter(({ hooks }) => hooks.length > 0);
  const commentOf = ({ comment }: Pick<StarterHook, 'comment'>): string[] =>
    comment ? [`# ${comment}`] : [];

  if (syntax === 'toml') {
    const pairs = (keys: object): string[] =>
      Object.entries(keys).map(([key, value]) => `${key} = ${JSON.stringify(value)}`);
    const tables = repos.flatMap((repo) => [
      ...['', ...commentOf(repo), '[[repos]]', ...pairs(repo.keys)],
      ...repo.hooks.flatMap((hook) => [
        '',
        ...commentOf(hook),
        '[[repos.hooks]]',
        ...pairs({ id: hook.id, ...hook.fields }),
      ]),
    ]);
    return [HEADER, ...pairs(top), ...tables, ''].join('\n');
  }
  const pairs = (keys: object): string[] =>
    Object.entries(keys).map(
      ([key, value]) => `${key}: ${Array.isArray(value) ? `[${value.join(', ')}]` : value}`,
    );
  const item = (lines: string[]): string[] =>
    lines.map((line, index) => (index === 0 ? '- ' : '  ') + line);
  const indented = (lines: string[]): string[] => lines.map((line) => `  ${line}`);
  const items = repos.flatMap((repo) => {
    const hooks = repo.hooks.flatMap((hook) => [
      ...commentOf(hook),
      ...item(pairs({ id: hook.id, ...hook.fields })),
    ]);
    return [...commentOf(repo), ...item([...pairs(repo.keys), 'hooks:', ...indented(hooks)])];
  });
  return [HEADER, ...pairs(top), 'repos:', ...indented(items), ''].join('\n');
}
