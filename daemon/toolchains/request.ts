import semver from 'semver';
import { HookdError } from '../system/errors.js';
import { toolFacts } from './tools.js';

/** A version as somebody asked for it. With neither `range` nor `alias`, any will do. */
export interface VersionRequest {
  /** As written, less the tool's name: `22`, `>=3.9, <3.13`, `nightly`. */
  text: string;
  /** A semver range. */
  range?: string;
  /** A word that only the tool's supplier can resolve; for Python, also a program's name or path. */
  alias?: string;
}

export function parseRequest(name: string, written: string, askedBy?: string): VersionRequest {
  const facts = toolFacts(name);
  const bare = withoutName([name, ...(facts.otherNames ?? [])], written.trim());
  if (['', '*', 'default', 'system'].includes(bare)) return { text: '' };
  const translated = facts.translate?.(bare);
  const text = typeof translated === 'string' ? translated : bare;
  const range = semver.validRange(asSemverRange(text));
  if (range) return { text, range };
  if (/^[a-z][\w.+/-]*$/i.test(text) || (name === 'python' && /^[\w~/.][^\0]*$/.test(text))) {
    return { text, alias: /^python/.test(written) ? written : text };
  }
  const where = askedBy ? `${askedBy}: ` : '';
  throw new HookdError(`${where}\`${written}\` is not a version of ${name}.`, {
    remedy: 'Give one such as `1.2.3`, `1.2`, `>=1.2, <2` or `latest`.',
  });
}

export function satisfies(version: string, { range }: VersionRequest): boolean {
  return range === undefined || semver.satisfies(version, range);
}

/** The first version in what a tool printed, or in a folder's name, as semver. */
export function versionIn(text: string): string | undefined {
  const pattern =
    /(\d+)\.(\d+)(?:\.(\d+))?(?:-?((?:a|b|rc|alpha|beta|nightly|canary|dev)[\d.]*)\b)?/;
  const [, major, minor, patch = '0', early] = pattern.exec(text) ?? [];
  const version = `${[major, minor, patch].map(Number).join('.')}${early ? `-${early}` : ''}`;
  return semver.valid(version) ?? undefined;
}

/** For sorting: releases before pre-releases, and then the newest first. */
export function bestFirst(a: { version: string }, b: { version: string }): number {
  const early = Number(a.version.includes('-')) - Number(b.version.includes('-'));
  return early || semver.rcompare(a.version, b.version);
}

/** The request as Python's tools write one: `>=1.2.0,<1.3.0`. */
export function asPythonSpecifier({ range }: VersionRequest): string {
  const bounds = new semver.Range(range ?? '*').set.at(-1) ?? [];
  return bounds
    .filter(({ value }) => value !== '')
    .map((bound) => `${bound.operator || '=='}${bound.semver.version.replace(/-0$/, '')}`)
    .join(',');
}

// `python3.12`, `bun@1.1`, `ruby-3.3`, `go1.22`, or the name alone.
function withoutName(names: string[], written: string): string {
  const name = names.find((candidate) => written.startsWith(candidate));
  const rest = name === undefined ? written : written.slice(name.length);
  return /^($|[\d@]|-\d)/.test(rest) ? rest.replace(/^[@-](?=\w)/, name ? '' : '$&') : written;
}

// Cargo and Python put commas between bounds, and Python has operators of its own.
function asSemverRange(text: string): string {
  return text
    .replace(/!=\s*[\d.*]+/g, '')
    .replace(/~=\s*(\d+\.\d+)(\.\d+)?/g, (_, head, patch) =>
      patch ? `~${head}${patch}` : `^${head}`,
    )
    .replace(/={2,3}/g, '=')
    .replace(/,/g, ' ');
}
