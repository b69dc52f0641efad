import path from 'node:path';
import { homeFolder } from '../store/folders.js';
import { isEnabled, type Environment } from '../system/context.js';
import { statOrNothing } from '../system/inputs.js';
import { textIfReadable } from '../system/reading.js';

const UV_VARIABLES = {
  'index-url': 'UV_DEFAULT_INDEX',
  'extra-index-url': 'UV_INDEX',
  'trusted-host': 'UV_INSECURE_HOST',
  constraint: 'UV_CONSTRAINT',
  'client-cert': 'SSL_CLIENT_CERT',
  proxy: 'ALL_PROXY',
};

/** These change which files pip chooses, or how it builds them, and uv is not told of them. */
const ONLY_FOR_PIP = `pre prefer-binary no-binary only-binary no-deps no-build-isolation requirement
  build-constraint config-settings ignore-requires-python require-hashes uploaded-prior-to`.split(
  /\s+/,
);

export function hasSettingsOnlyForPip(env: Environment): boolean {
  return ONLY_FOR_PIP.some(pipSettings(env));
}

/**
 * uv reads none of pip's settings, so it would pass over a private index and ask the public one
 * for the same names. Unless the user has chosen uv's indexes too, it is given pip's.
 */
export function pipSettingsForUv(env: Environment): { variables: Environment; flags: string[] } {
  const config = configFolder(env);
  const uvFiles = [env.UV_CONFIG_FILE ?? path.join(config, 'uv/uv.toml'), '/etc/uv/uv.toml'];
  const hasOwnIndex =
    Object.keys(env).some((name) => /^UV_(DEFAULT_INDEX|INDEX|(EXTRA_)?INDEX_URL)$/.test(name)) ||
    uvFiles.some((file) => /^\s*\[*(default-|extra-)?index\b/m.test(textIfReadable(file)));
  const setting = pipSettings(env);
  // pip also trusts the certificates that Python's `requests` is told of.
  const cert = setting('cert') || env.REQUESTS_CA_BUNDLE || env.CURL_CA_BUNDLE;
  const variables: Record<string, string> =
    cert && !env.SSL_CERT_FILE ? { SSL_CERT_FILE: cert } : {};
  if (hasOwnIndex) return { variables, flags: [] };

  for (const [key, variable] of Object.entries(UV_VARIABLES)) {
    const value = setting(key);
    if (value && !env[variable]) variables[variable] = value;
  }
  // pip takes the best version from all of its indexes.
  if (variables.UV_INDEX) {
    variables.UV_INDEX_STRATEGY = env.UV_INDEX_STRATEGY ?? 'unsafe-best-match';
  }
  const links = setting('find-links')?.split(' ') ?? [];
  // pip passes over a folder that is not there, where uv would stop.
  const present = links.filter((link) => link.includes('://') || statOrNothing(link));
  const flags = present.map((link) => `--find-links=${link}`);
  return { variables, flags: isEnabled(setting('no-index')) ? [...flags, '--no-index'] : flags };
}

function configFolder(env: Environment): string {
  return env.XDG_CONFIG_HOME || path.join(homeFolder(env), '.config');
}

function pipSettings(env: Environment): (key: string) => string | undefined {
  const home = homeFolder(env);
  const usual = [
    '/etc/xdg/pip/pip.conf',
    '/etc/pip.conf',
    '/Library/Application Support/pip/pip.conf',
    path.join(home, '.pip/pip.conf'),
    path.join(home, 'Library/Application Support/pip/pip.conf'),
    path.join(configFolder(env), 'pip/pip.conf'),
  ];
  const files = env.PIP_CONFIG_FILE === '/dev/null' ? [] : [...usual, env.PIP_CONFIG_FILE ?? ''];
  const values = new Map(files.flatMap((file) => parseIni(textIfReadable(file))));
  return (key) =>
    (
      env[`PIP_${key.toUpperCase().replaceAll('-', '_')}`] ??
      values.get(`install.${key}`) ??
      values.get(`global.${key}`)
    )
      ?.trim()
      .replace(/\s+/g, ' ');
}

function parseIni(text: string): [string, string][] {
  const entries: [string, string][] = [];
  let section = '';
  for (const line of text.split(/\r?\n/).filter((line) => !/^\s*([#;]|$)/.test(line))) {
    const last = entries.at(-1);
    const [, key, value = ''] = /^\s*([\w-]+)\s*(?:=|:(?!\/\/))(.*)/.exec(line) ?? [];
    if (line.startsWith('[')) section = line.trim().slice(1, -1);
    else if (key) entries.push([`${section}.${key.replaceAll('_', '-')}`, value]);
    else if (last) last[1] += line;
  }
  return entries;
}
