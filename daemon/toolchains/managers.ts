import fs from 'node:fs';
import path from 'node:path';
import { homeFolder } from '../store/folders.js';
import type { Environment } from '../system/context.js';
import { isExecutable } from '../system/executables.js';
import { statOrNothing, type Inputs } from '../system/inputs.js';
import { bestFirst, versionIn } from './request.js';
import { toolFacts } from './tools.js';

export interface ManagedVersion {
  manager: string;
  /** The name of its folder: a version, or for rustup a channel. */
  label: string;
  /** What the label says; `0.0.0-0` if it holds no version. */
  version: string;
  bin: string;
}

// Where a manager's folder for one version keeps the programs.
const BIN_FOLDERS = ['bin', 'installation/bin', 'go/bin', 'install/bin', ''];

/** The versions of a tool that version managers have installed: by manager, then newest first. */
export function managedVersions(env: Environment, name: string, inputs: Inputs): ManagedVersion[] {
  return managerFolders(env, name).flatMap(([manager, folder]) => {
    const items = inputs.watch(folder)?.isDirectory()
      ? fs.readdirSync(folder, { withFileTypes: true })
      : [];
    // A link such as `1.7` is an alias of one of the others, and not version 1.7.0.
    return items
      .flatMap((item) =>
        item.isDirectory() && !/freethreaded|\dt$/.test(item.name) ? item.name : [],
      )
      .filter((label) => manager === 'rustup' || /^(v|cpython-|ruby-)?\d/.test(label))
      .flatMap((label) => {
        const bin = binFolder(path.join(folder, label), name);
        const version = (/^\D*-\d{4}-/.test(label) ? undefined : versionIn(label)) ?? '0.0.0-0';
        return bin ? { manager, label, version, bin } : [];
      })
      .sort(bestFirst);
  });
}

function binFolder(root: string, name: string): string | undefined {
  const folders = BIN_FOLDERS.map((folder) => path.join(root, folder));
  return (
    folders.find((folder) => mainProgram(folder, name)) ??
    // A tool that hookd does not know may call its program something else.
    folders.find((folder) => statOrNothing(folder)?.isDirectory())
  );
}

export function mainProgram(folder: string, name: string): string | undefined {
  const { commands } = toolFacts(name);
  const mains = name === 'python' ? commands : commands.slice(0, 1);
  return mains.map((command) => path.join(folder, command)).find(isExecutable);
}

function managerFolders(env: Environment, name: string): [string, string][] {
  const home = (folder: string): string => path.join(homeFolder(env), folder);
  const data = (folder: string): string =>
    path.join(env.XDG_DATA_HOME || home('.local/share'), folder);
  const under = (manager: string, root: string, ...rest: string[]): [string, string] => [
    manager,
    path.join(root, ...rest),
  ];
  const names = [name.replace(/[:/]/g, '-'), ...(toolFacts(name).otherNames ?? [])];
  const general = [
    ['proto', env.PROTO_HOME || home('.proto'), 'tools'],
    ['mise', env.MISE_DATA_DIR || data('mise'), 'installs'],
    ['asdf', env.ASDF_DATA_DIR || home('.asdf'), 'installs'],
  ] as const;
  const volta = under('volta', env.VOLTA_HOME || home('.volta'), 'tools/image', name);
  const fnm = [data('fnm'), home('.fnm'), home('Library/Application Support/fnm')];
  const special = new Map(
    Object.entries({
      node: [
        under('nvm', env.NVM_DIR || home('.nvm'), 'versions/node'),
        ...(env.FNM_DIR ? [env.FNM_DIR] : fnm).map((root) => under('fnm', root, 'node-versions')),
        volta,
      ],
      npm: [volta],
      pnpm: [volta],
      yarn: [volta],
      python: [
        under('pyenv', env.PYENV_ROOT || home('.pyenv'), 'versions'),
        under('uv', env.UV_PYTHON_INSTALL_DIR || data('uv/python')),
      ],
      ruby: [
        under('rbenv', env.RBENV_ROOT || home('.rbenv'), 'versions'),
        under('rvm', home('.rvm/rubies')),
        under('chruby', home('.rubies')),
      ],
      rust: [under('rustup', env.RUSTUP_HOME || home('.rustup'), 'toolchains')],
    }),
  );
  return [
    ...general.flatMap(([manager, root, rest]) => names.map((n) => under(manager, root, rest, n))),
    ...(special.get(name) ?? []),
  ];
}
