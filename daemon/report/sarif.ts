import path from 'node:path';
import type { RunOutcome, StepOutcome } from '../engine/events.js';
import { parseFindings } from '../engine/inspect/findings.js';
import { explainError } from '../system/errors.js';
import { statOrNothing } from '../system/inputs.js';
import { VERSION } from '../system/installation.js';

/** A run as SARIF 2.1.0, with one rule for each hook. */
export function toSarif({ repo, steps, error, status, exitCode }: RunOutcome): object {
  const rules = new Map(
    steps.map(({ step }) => [
      step.id,
      { id: step.id, shortDescription: { text: literal(step.name) } },
    ]),
  );
  const invocation = {
    executionSuccessful: error === undefined && status !== 'cancelled',
    exitCode,
    toolExecutionNotifications:
      error === undefined
        ? []
        : [{ level: 'error', message: { text: literal(explainError(error)) } }],
  };
  const results = steps
    .filter((step) => step.status === 'failed' || step.status === 'warned')
    .flatMap((step) => resultsOf(repo, step));
  return {
    $schema: 'https://json.schemastore.org/sarif-2.1.0.json',
    version: '2.1.0',
    runs: [
      {
        tool: { driver: { name: 'hookd', version: VERSION, rules: [...rules.values()] } },
        invocations: [invocation],
        results,
      },
    ],
  };
}

function resultsOf(root: string, { step, status, output, modified }: StepOutcome): object[] {
  const fromRoot = (name: string): string =>
    path.relative(root, path.resolve(root, step.dir, name));
  const isFile = (name: string): boolean =>
    !name.includes('\0') &&
    !fromRoot(name).startsWith('..') &&
    (statOrNothing(path.join(root, fromRoot(name)))?.isFile() ?? false);
  const text = output.toString();
  const result = (
    message: string,
    file?: string,
    { line, column, warning }: { line?: number; column?: number; warning?: boolean } = {},
  ): object => ({
    ruleId: step.id,
    level: warning || status === 'warned' ? 'warning' : 'error',
    message: { text: literal(message.trim() || `${step.name} failed.`) },
    ...(file !== undefined && {
      locations: [
        {
          physicalLocation: {
            artifactLocation: {
              uri: file.split(path.sep).map(encodeURIComponent).join('/'),
              uriBaseId: '%SRCROOT%',
            },
            ...(line && { region: { startLine: line, startColumn: column } }),
          },
        },
      ],
    }),
  });
  const results = [
    ...parseFindings(text, isFile).map((finding) =>
      result(finding.message, fromRoot(finding.path), finding),
    ),
    ...modified.map((file) => result(`${step.name} changes this file.`, file)),
  ];
  if (results.length > 0) return results;
  // `path: message` is the next most usual form.
  const named = text.split('\n', 1000).flatMap((line) => {
    const [, name = '', message = ''] = /^(.+?): (.*)$/.exec(line) ?? [];
    return name !== '' && isFile(name) ? result(message, fromRoot(name)) : [];
  });
  return named.length > 0 ? named : [result(text)];
}

/** SARIF reads `{0}` as a placeholder and `[a](b)` as a link. */
function literal(text: string): string {
  const unlinked = text.includes('](') ? text.replace(/[[\]\\]/g, '\\$&') : text;
  return /\{\d+\}/.test(unlinked) ? unlinked.replace(/[{}]/g, '$&$&') : unlinked;
}
