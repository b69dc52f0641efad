import { HookdError } from '../../system/errors.js';
import type { Settings } from '../model.js';
import { valueOf, type SourceNode } from './node.js';

export interface SourceFile {
  /** As shown to the user. */
  name: string;
  text: string;
  /** The offset at which each line starts. Empty when the text is not what the user wrote. */
  lines: readonly number[];
}

export class ConfigError extends HookdError {}

/** A key in a config file, present or not: what errors and `hookd config` point at. */
export class Place {
  readonly file: SourceFile;
  readonly node: SourceNode | undefined;
  /** Such as `repos[0].hooks[2].args`. Empty for the whole file. */
  readonly key: string;
  readonly #offset: number;

  constructor(file: SourceFile, node: SourceNode | undefined, key = '', offset = node?.start ?? 0) {
    this.file = file;
    this.node = node;
    this.key = key;
    this.#offset = offset;
  }

  /** A place below this one. One that is absent keeps the line of the nearest that is there. */
  at(...keys: (string | number)[]): Place {
    return keys.reduce<Place>((place, key) => place.#child(key), this);
  }

  /** The plain value, unchecked. */
  get value(): unknown {
    return this.node && valueOf(this.node);
  }

  /** `file:line`. */
  get where(): string {
    const line = this.file.lines.findLastIndex((start) => start <= this.#offset) + 1;
    return line > 0 ? `${this.file.name}:${line}` : this.file.name;
  }

  /** `file:line: key: problem`, for a warning. */
  say(problem: string): string {
    return `${this.where}: ${this.key && `${this.key}: `}${problem}`;
  }

  error(problem: string, remedy: string): ConfigError {
    return new ConfigError(this.say(problem), { remedy });
  }

  /** The checked `value` of this map, key by key with its line, for `hookd config`. */
  settings(value: object): Settings {
    const entries = Object.entries(value) as [string, unknown][];
    return Object.fromEntries(
      entries
        .filter(([, item]) => item !== undefined)
        .map(([key, item]) => [key, { value: item, from: this.at(key).where }]),
    );
  }

  #child(key: string | number): Place {
    const { node } = this;
    if (typeof key === 'number') {
      const item = node?.kind === 'list' ? node.items[key] : undefined;
      return new Place(this.file, item, `${this.key}[${key}]`, item?.start ?? this.#offset);
    }
    const entry = node?.kind === 'map' ? node.entries.get(key) : undefined;
    const name = this.key ? `${this.key}.${key}` : key;
    return new Place(this.file, entry?.node, name, entry?.key.start ?? this.#offset);
  }
}
