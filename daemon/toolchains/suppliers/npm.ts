import fs from 'node:fs';
import path from 'node:path';
import type { RunContext } from '../../system/context.js';
import { HookdError } from '../../system/errors.js';
import { npmCommand } from '../npm-client.js';
import { bestFirst } from '../request.js';
import { runInstaller, withRetries } from '../run-installer.js';
import { linkCommands } from '../tool.js';
import type { Supply } from '../tools.js';
import { checkArchive, unpack, type Checksums } from './archive.js';
import type { Order, Delivery } from './order.js';

interface Release {
  version: string;
  dist?: Checksums;
}

/** The user's own npm does the talking, so that their registry, proxy and credentials apply. */
export async function fromNpm(
  { context, name, request }: Order,
  source: Extract<Supply, { from: 'npm' }>,
): Promise<Delivery> {
  const pack = typeof source.name === 'string' ? source.name : source.name(request.text);
  const wanted = request.range ?? (/^(|stable)$/.test(request.text) ? 'latest' : request.text);
  const { version, dist } = await newestRelease(context, pack, wanted);
  const download = path.join(context.cwd, 'download');
  fs.mkdirSync(download);
  context.notify({ level: 'info', message: `Downloading ${pack}@${version} from npm.` });
  await npm(context, 'pack', '--pack-destination', download, '--', `${pack}@${version}`);
  const archive = path.join(download, fs.readdirSync(download)[0] ?? '');
  await checkArchive(archive, dist ?? {});

  const bin = path.join(context.cwd, 'bin');
  if (source.program) {
    const program = path.join(context.cwd, 'package', source.program);
    await unpack(archive, path.join(context.cwd, 'package'));
    if (!fs.existsSync(program)) throw new HookdError(`${pack} holds no ${source.program}.`);
    fs.chmodSync(program, 0o755);
    linkCommands(name, program, bin);
  } else {
    await npm(context, 'install', '--global', '--', archive);
  }
  fs.rmSync(download, { recursive: true });
  return { bin, version };
}

async function newestRelease(context: RunContext, pack: string, wanted: string): Promise<Release> {
  const output = await npm(
    context,
    'view',
    '--json',
    '--',
    `${pack}@${wanted}`,
    'version',
    'dist',
  ).catch((error: unknown) => {
    if (error instanceof HookdError && /\bE404\b/.test(error.message)) return '';
    throw error;
  });
  const [release] = [JSON.parse(output.trim() || '[]') as Release].flat().sort(bestFirst);
  if (release?.version) return release;
  throw new HookdError(`your npm registry has no such version of \`${pack}\`.`);
}

function npm(context: RunContext, command: string, ...args: string[]): Promise<string> {
  // With --prefix, npm looks for no project settings in the folders above. Its own retries wait
  // over a minute even for a host that is not there.
  const flags = ['--prefix', context.cwd, '--fetch-retries=0', '--loglevel=error'];
  const npm = npmCommand(context, [command, ...flags, ...args]);
  return withRetries(context, () => runInstaller(npm.context, npm.argv));
}
