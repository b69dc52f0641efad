import fs from 'node:fs';
import { commitsIn } from '../../git/queries.js';
import { UsageError } from '../../system/errors.js';
import { failUnlessUtf8 } from '../formats/syntax.js';
import { compileRustRegex } from '../patterns/rust-regex.js';
import { pushedRange } from '../pushed-range.js';
import type { Task } from '../task.js';

interface Trailer {
  key: string;
  value: string;
}

interface Rule {
  key: string;
  source?: string;
  regex?: RegExp;
}

const SCISSORS = '# ------------------------ >8 ------------------------';

export default async function checkCommitTrailers(task: Task): Promise<void> {
  const { args, context, files, report } = task;
  const required = args.all('--require').map(parseRule);
  const denied = args.all('--deny').map(parseRule);
  if (required.length + denied.length === 0) throw new UsageError('give --require or --deny');
  const both = denied.find((rule) => !rule.regex && required.some((r) => sameKey(r, rule)));
  if (both) throw new UsageError(`the trailer \`${both.key}\` is both required and denied`);

  const range = pushedRange(context.env);
  if (range !== undefined) {
    for (const { shortId, message } of await commitsIn(context, range)) {
      for (const fault of judge(message.split(/\r?\n/), required, denied)) {
        report.fail(`${shortId}: ${fault}\n`);
      }
    }
    return;
  }
  if (files.length === 0) throw new UsageError('it needs the commit-msg or pre-push stage');
  if (fs.existsSync(`${context.repo.gitDir}/MERGE_HEAD`)) return;
  report.each(files, (file) => {
    const lines = failUnlessUtf8(file, report)?.split(/\r?\n/);
    if (!lines) return;
    if (lines.includes(SCISSORS)) lines.length = lines.indexOf(SCISSORS);
    const kept = lines.filter((line) => !line.startsWith('#'));
    for (const message of judge(kept, required, denied)) {
      report.fail(`${file.path}: ${message}\n`, { path: file.path, message });
    }
  });
}

function parseRule(text: string): Rule {
  const [, key, source] = /^([A-Za-z\d-]+)(?:=(.+))?$/s.exec(text) ?? [];
  if (key === undefined) throw new UsageError(`'${text}' is neither KEY nor KEY=REGEX`);
  return source === undefined ? { key } : { key, source, regex: compileRustRegex(source).regex };
}

function judge(lines: string[], required: Rule[], denied: Rule[]): string[] {
  const { trailers, hasOtherText } = readTrailers(lines);
  const under = (rule: Rule): Trailer[] => trailers.filter((trailer) => sameKey(trailer, rule));
  const matching = (rule: Rule): Trailer[] =>
    under(rule).filter(({ value }) => !rule.regex || value.search(rule.regex) >= 0);
  if (hasOtherText && [...required, ...denied].some((rule) => under(rule).length > 0)) {
    return ['trailer block contains extra text; move it above the trailers'];
  }

  const faults: string[] = [];
  for (const rule of required) {
    if (matching(rule).some(({ value }) => value !== '')) continue;
    const which = rule.source ? ` matching \`${rule.source}\`` : '';
    if (under(rule).length === 0) faults.push(`missing required trailer \`${rule.key}\``);
    else faults.push(`trailer \`${rule.key}\` needs a value${which}`);
  }
  for (const rule of denied) {
    const [found] = matching(rule);
    if (!found) continue;
    if (!rule.regex) faults.push(`trailer \`${found.key}\` is not allowed`);
    else faults.push(`value \`${found.value}\` is not allowed for trailer \`${found.key}\``);
  }
  return faults;
}

/** Trailers make up the last paragraph, unless that is the subject. */
function readTrailers(lines: string[]): { trailers: Trailer[]; hasOtherText: boolean } {
  const paragraphs = lines
    .join('\n')
    .trimEnd()
    .split(/\n\s*\n/)
    .filter((text) => text.trim() !== '');
  const entries = paragraphs.length > 1 ? (paragraphs.at(-1) as string).split(/\n(?![ \t])/) : [];
  const trailers = entries.flatMap((entry) => {
    const [, key, rest = ''] = /^([A-Za-z\d-]+)[ \t]*:(.*)$/s.exec(entry) ?? [];
    const value = rest
      .split('\n')
      .map((line) => line.trim())
      .join(' ')
      .trim();
    return key === undefined ? [] : [{ key, value }];
  });
  return { trailers, hasOtherText: trailers.length < entries.length };
}

function sameKey(left: { key: string }, right: { key: string }): boolean {
  return left.key.toLowerCase() === right.key.toLowerCase();
}
