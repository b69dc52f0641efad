import { createRequire } from 'node:module';

// Most runs read no manifest, and should not pay for loading a parser.
const require = createRequire(import.meta.url);

export type Table = Record<string, unknown>;

export function parseToml(text: string): Table {
  return (require('smol-toml') as typeof import('smol-toml')).parse(text);
}

/** Every scalar is read as text, or Python 3.10 would become 3.1. */
export function parseYaml(text: string): Table {
  const options = { schema: 'failsafe', merge: true, logLevel: 'error' } as const;
  return tableOf((require('yaml') as typeof import('yaml')).parse(text, options));
}

export function tableOf(value: unknown): Table {
  return typeof value === 'object' && value && !Array.isArray(value) ? (value as Table) : {};
}
