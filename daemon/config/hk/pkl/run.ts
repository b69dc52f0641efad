import path from 'node:path';
import { homeFolder } from '../../../store/folders.js';
import type { RunContext } from '../../../system/context.js';
import { spawn } from '../../../system/process/spawn.js';
import { findTool, resolveTool } from '../../../toolchains/resolve.js';
import { ConfigError } from '../../document/place.js';

/** The first that can list a module's imports. */
const PKL_VERSION = '>=0.27.2';
const TIMEOUT_SECONDS = '120';

/** A Pkl file to evaluate. */
export interface Module {
  file: string;
  /** For messages. */
  name: string;
  /** The folder that it may read files from. */
  boundary: string;
  offline: boolean;
}

/** Regexes for the URIs that Pkl may import, and may `read`. */
export interface Allowed {
  modules: readonly string[];
  resources: readonly string[];
}

export type Pkl = (
  command: readonly string[],
  allowed: Allowed,
) => Promise<{ json: unknown } | { failure: string }>;

/** The evaluator on PATH or in the store, or else fetched, ready to be run on `module`. */
export async function findPkl(context: RunContext, module: Module): Promise<Pkl> {
  const tool = module.offline
    ? await findTool(context, 'pkl', PKL_VERSION)
    : await resolveTool(context, 'pkl', PKL_VERSION, { askedBy: module.name });
  if (!tool) {
    throw new ConfigError(`${module.name} needs Pkl, which validating does not download.`, {
      remedy: 'Put `pkl` on PATH, or run `hookd list` once to fetch it.',
    });
  }
  return async (command, { modules, resources }) => {
    const { exitCode, stdout, stderr } = await spawn(context, [
      ...[tool.executable, ...command, '--format', 'json', '--timeout', TIMEOUT_SECONDS],
      // A PklProject could lift these limits, and name programs to start.
      '--no-project',
      ...['--allowed-modules', ['pkl:', 'repl:', ...modules].join()],
      ...['--allowed-resources', ['prop:', ...resources].join()],
      ...networkFlags(context),
      module.file,
    ]);
    if (exitCode !== 0) return { failure: stderr.toString() || `Pkl exited with ${exitCode}.` };
    try {
      return { json: JSON.parse(stdout.toString()) as unknown };
    } catch {
      return { failure: 'Its `output` is not JSON.' };
    }
  };
}

/** A regex, in Java's syntax, for this URI alone. Commas separate Pkl's list. */
export function exactly(uri: string): string {
  return `${uri.replace(/[^\w/:-]/gu, (sign) => `\\x{${sign.codePointAt(0)?.toString(16)}}`)}$`;
}

/** Pkl's own account, less its stack, with the remedy for its kind. */
export function explainFailure({ name, offline }: Module, failure: string): ConfigError {
  const said = failure
    .replace(/^.*Pkl Error.*\n/, '')
    .replace(/^\d+ \|.*\n\s*\^+\nat (pkl\.base#|text#).*\n?/gm, '')
    .replace(/\n{3,}/g, '\n\n')
    .trim();
  const [, url] = /`(?:GET )?(https?:\/\/[^`]+)`/.exec(said) ?? [];
  if (url && offline && said.includes('Refusing')) {
    return new ConfigError(`${name} imports ${url}, which validating does not download.`, {
      remedy: 'Run `hookd list` once, with a network.',
    });
  }
  if (url && said.includes('`GET ')) {
    return new ConfigError(`${name} imports ${url}, which could not be downloaded.\n${said}`, {
      remedy:
        'It is downloaded only once. Check the URL, the network and `https_proxy`, name a mirror in HK_PKL_HTTP_REWRITE, or amend a copy of the schema that is kept in the repository.',
    });
  }
  return new ConfigError(`${name} could not be evaluated.\n${said}`, {
    remedy: /Cannot find type `(Hook|Step)`/.test(said)
      ? "Start the file with an `amends` line that names hk's Config.pkl."
      : 'Correct it: the lines above are from Pkl.',
  });
}

function networkFlags({ env }: RunContext): string[] {
  const proxy = env.https_proxy || env.HTTPS_PROXY || env.http_proxy || env.HTTP_PROXY;
  const values = {
    '--cache-dir': [path.join(homeFolder(env), '.pkl', 'cache')],
    // Pkl refuses other kinds, and credentials do not belong on a command line.
    '--http-proxy': [proxy && /^http:\/\/[^@]+$/.test(proxy) ? proxy.replace(/\/$/, '') : ''],
    '--http-no-proxy': [env.no_proxy || env.NO_PROXY],
    '--http-rewrite': env.HK_PKL_HTTP_REWRITE?.split(',') ?? [],
    '--ca-certificates': [env.HK_PKL_CA_CERTIFICATES],
  };
  return Object.entries(values).flatMap(([flag, given]) =>
    given.flatMap((value) => (value ? [flag, value] : [])),
  );
}
