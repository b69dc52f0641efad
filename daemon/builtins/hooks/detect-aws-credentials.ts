import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import type { RunContext } from '../../system/context.js';
import { UnsupportedInput } from '../input-file.js';
import { positionOf, toBytes } from '../lines.js';
import type { Task } from '../task.js';

const USUAL_FILES = ['~/.aws/config', '~/.aws/credentials', '/etc/boto.cfg', '~/.boto'];
const FILE_VARIABLES = [
  'AWS_CONFIG_FILE',
  'AWS_CREDENTIAL_FILE',
  'AWS_SHARED_CREDENTIALS_FILE',
  'BOTO_CONFIG',
];
const SECRET_NAMES = ['aws_secret_access_key', 'aws_security_token', 'aws_session_token'];

export default function detectAwsCredentials(task: Task): void {
  const { args, context, report } = task;
  const sources = [
    ...USUAL_FILES,
    ...args.all('--credentials-file'),
    ...FILE_VARIABLES.flatMap((name) => context.env[name] ?? []),
  ];
  const secrets = new Set([
    ...sources.flatMap((source) => secretsIn(source, task)),
    ...SECRET_NAMES.map((name) => context.env[name.toUpperCase()] ?? ''),
  ]);
  secrets.delete('');
  if (secrets.size === 0) {
    if (args.has('--allow-missing-credentials')) return;
    report.print(
      'No AWS keys were found in the configured credential files and environment variables.\n' +
        'Please ensure you have the correct setting for --credentials-file\n',
    );
    report.exitCode = 2;
    return;
  }

  report.each(task.files, (file) => {
    for (const secret of secrets) {
      const index = file.text().indexOf(toBytes(secret));
      if (index < 0) continue;
      const masked = secret.slice(0, 4).padEnd(28, '*');
      const diagnostic = {
        path: file.path,
        message: `AWS secret ${masked}`,
        ...positionOf(file.text(), index),
      };
      report.fail(`AWS secret found in ${file.path}: ${masked}\n`, diagnostic);
    }
  });
}

function secretsIn(source: string, { context, standIn }: Task): string[] {
  const onUnsupported = (): void => {
    if (standIn) throw new UnsupportedInput(`${source} is not a plain INI file`);
  };
  if (/^~[^/]/.test(source)) onUnsupported();
  const sections = parseIni(readSource(source, context), onUnsupported);
  const defaults = sections.get('DEFAULT');
  sections.delete('DEFAULT');
  return [...sections.values()].flatMap((section) =>
    SECRET_NAMES.map((name) => {
      const value = section.get(name) ?? defaults?.get(name) ?? '';
      // Python would expand it.
      if (value.includes('%')) onUnsupported();
      return value.trim();
    }),
  );
}

function readSource(source: string, { cwd, env }: RunContext): string {
  const file = source.replace(/^~(?=\/|$)/, () => env.HOME ?? os.userInfo().homedir);
  try {
    return fs.readFileSync(path.resolve(cwd, file), 'utf8');
  } catch {
    return '';
  }
}

/** As Python's configparser reads it. `onUnsupported` is called where that would stop with an error. */
function parseIni(text: string, onUnsupported: () => void): Map<string, Map<string, string>> {
  const sections = new Map<string, Map<string, string>>();
  let section: Map<string, string> | undefined;
  let last: { name: string; indent: number } | undefined;
  for (const raw of text.split(/\r\n?|\n/)) {
    const line = raw.trim();
    if (line === '' || /^[#;]/.test(line)) continue;
    const indent = raw.search(/\S/);
    const [, title] = /^\[(.+)\]/.exec(line) ?? [];
    const [, key, value = ''] = /^([^=:]+)[=:](.*)/.exec(line) ?? [];
    if (section && last && indent > last.indent) {
      section.set(last.name, `${section.get(last.name)}\n${line}`);
    } else if (title !== undefined && !raw.startsWith('\uFEFF')) {
      if (sections.has(title)) onUnsupported();
      sections.set(title, (section = sections.get(title) ?? new Map<string, string>()));
      last = undefined;
    } else if (!section) {
      break;
    } else {
      last = { name: key?.trim().toLowerCase() ?? '', indent };
      if (key === undefined || section.has(last.name)) onUnsupported();
      section.set(last.name, value);
    }
  }
  return sections;
}
