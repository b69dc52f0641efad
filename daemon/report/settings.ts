import type { Config, Settings, Step } from '../config/model.js';
import { paint } from './style.js';

/** What `hookd config` shows. */
export interface MergedConfig extends Pick<Config, 'format' | 'path' | 'ignored'> {
  settings: Settings;
  hooks: { id: string; project: string; stages: readonly string[]; settings: Settings }[];
}

/** Origins line up after values no longer than this. */
const COLUMN = 48;

export function mergedConfig(config: Config, steps: readonly Step[]): MergedConfig {
  const { format, path, ignored, settings = {} } = config;
  const hooks = steps.map(({ id, project, events, settings: own }) => {
    return { id, project, stages: events, settings: { id: { value: id, from: path }, ...own } };
  });
  return { format, path, ignored, settings, hooks };
}

/** YAML, with each value's origin as a comment. */
export function formatSettings(merged: MergedConfig, color: boolean): string {
  const note = (text: string): string => paint(color, 'dim', `# ${text}`);
  const linesOf = (settings: Settings, first: string, indent: string): string[] =>
    Object.entries(settings).map(([key, { value, from }], index) => {
      const pair = `${index === 0 ? first : indent}${spell(key)}: ${spell(value)}`;
      return `${pair.padEnd(COLUMN)}  ${note(from)}`;
    });
  return [
    note(`${merged.path} (${merged.format})`),
    ...merged.ignored.map((file) => note(`${file} is ignored`)),
    ...linesOf(merged.settings, '', ''),
    merged.hooks.length > 0 ? 'hooks:' : 'hooks: []',
    ...merged.hooks.flatMap(({ settings }) => linesOf(settings, '  - ', '    ')),
  ].join('\n');
}

function spell(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(spell).join(', ')}]`;
  if (typeof value === 'object' && value !== null) {
    const pairs = Object.entries(value).map(([key, item]) => `${spell(key)}: ${spell(item)}`);
    return `{${pairs.join(', ')}}`;
  }
  const isPlain =
    typeof value === 'string' &&
    /^(--?)?[a-z]([\w ./=-]*[\w./])?$/i.test(value) &&
    !/^(yes|no|on|off|true|false|null)$/i.test(value);
  return isPlain ? value : JSON.stringify(value ?? null);
}
