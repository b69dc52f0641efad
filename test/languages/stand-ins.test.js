// Languages whose toolchains the tests cannot install. These check the commands, not the tools.
import fs from 'node:fs';
import path from 'node:path';
import t from 'tap';
import { LANGUAGE_NAMES, prepareEnvironment } from '../../dist/daemon/languages/index.js';
import { Sandbox } from '../support/sandbox.js';
import { bareTools, failure, NO_MANAGERS, standIns } from '../support/stand-ins.js';
import { contextOf, runHook, sourceOf, specOf } from './hook.js';

const sandbox = new Sandbox(t, NO_MANAGERS);
const project = sandbox.repo({ 'a.txt': '' });
const bare = bareTools(sandbox);
let count = 0;

/** Shell code that makes the hook's program in `folder`. */
const makeTool = (folder, name = 'tool') =>
  `mkdir -p "${folder}" && printf '#!/bin/sh\\necho ran "$@"' > "${folder}/${name}" && chmod +x "${folder}/${name}"`;

/** Run a hook. In `calls`, the environment's folder is written ENV. */
async function record(programs, { files, env, ...hook }) {
  const { dir, calls } = standIns(sandbox, programs, `bin-${++count}`);
  const source = files && sourceOf(sandbox, `hooks-${count}`, files);
  const variables = { PATH: `${dir}:${bare}`, ...env };
  const result = await runHook(project, {
    entry: ['tool'],
    args: ['x'],
    source,
    env: variables,
    ...hook,
  });
  return { ...result, calls: calls().map((call) => call.replaceAll(result.folder ?? '\0', 'ENV')) };
}

t.test('conda', async (t) => {
  const code = `case $1 in env|create) ${makeTool('$4/bin')};; esac`;
  const hook = { language: 'conda', dependencies: ['numpy=2'] };
  const remote = await record({ conda: code }, { ...hook, files: { 'environment.yml': '' } });
  t.same(remote.calls, [
    'conda env create --prefix ENV/conda --file environment.yml',
    'conda install --yes --prefix ENV/conda numpy=2',
  ]);
  t.same([remote.output, remote.env.CONDA_PREFIX], ['ran x\n', `${remote.folder}/conda`]);
  const local = await record(
    { micromamba: code },
    { ...hook, env: { PRE_COMMIT_USE_MICROMAMBA: '1' } },
  );
  t.same(local.calls, ['micromamba create --yes --prefix ENV/conda --channel conda-forge numpy=2']);
});

t.test('coursier', async (t) => {
  const { calls, output } = await record(
    { coursier: `[ $1 = fetch ] || { ${makeTool('$3')}; }` },
    {
      language: 'coursier',
      dependencies: ['scalafmt:3.6.1'],
      files: { '.pre-commit-channel/tool.json': '' },
    },
  );
  const app = '--default-channels=false --channel ENV/source/.pre-commit-channel tool';
  t.same(calls, [
    `coursier fetch ${app}`,
    `coursier install --dir ENV/bin ${app}`,
    'coursier fetch scalafmt:3.6.1',
    'coursier install --dir ENV/bin scalafmt:3.6.1',
  ]);
  t.equal(output, 'ran x\n');
});

t.test('dart', async (t) => {
  const config = JSON.stringify({ packages: [{ name: 'own', rootUri: '../source' }] });
  const { calls, folder } = await record(
    {
      dart: `[ $1 != pub ] || { mkdir .dart_tool; echo '${config}' > .dart_tool/package_config.json; }`,
    },
    {
      language: 'dart',
      dependencies: ['path', 'args:2.7.0'],
      files: { 'pubspec.yaml': 'name: own\nexecutables:\n  tool:\n  other: deep/main\n' },
      entry: ['dart', 'run', 'check.dart'],
    },
  );
  const packages = '--packages=ENV/.dart_tool/package_config.json';
  t.same(calls, [
    'dart pub get',
    `dart compile exe ${packages} --output ENV/bin/tool ENV/source/bin/tool.dart`,
    `dart compile exe ${packages} --output ENV/bin/other ENV/source/bin/deep/main.dart`,
    `dart run ${packages} check.dart x`,
  ]);
  const { dependencies } = JSON.parse(fs.readFileSync(path.join(folder, 'pubspec.yaml')));
  t.same(dependencies, { path: 'any', args: '2.7.0', own: { path: 'source' } });
});

t.test('dotnet', async (t) => {
  const dotnet = `case $1 in
    --version) echo 8.0.104;;
    pack) touch "\${5#*=}/My.Tool2.1.0.0-rc.1.nupkg";;
    tool) ${makeTool('$4')};; esac`;
  const { calls, output } = await record(
    { dotnet },
    {
      language: 'dotnet',
      version: 'net8.0.1xx',
      dependencies: ['csharpier:1.2.6'],
      files: { 'a.csproj': '' },
    },
  );
  const install = 'dotnet tool install --tool-path ENV/bin';
  t.same(calls, [
    'dotnet --version',
    'dotnet pack --configuration Release --property PackageOutputPath=ENV/packages',
    `${install} My.Tool2 --version 1.0.0-rc.1 --configfile ENV/packages/nuget.config --add-source ENV/packages`,
    `${install} csharpier --version 1.2.6`,
  ]);
  t.equal(output, 'ran x\n');
});

t.test('haskell', async (t) => {
  const { calls, output } = await record(
    { cabal: `[ $1 = update ] || { ${makeTool('$5')}; }` },
    { language: 'haskell', dependencies: ['hlint'], files: { 'a.cabal': '' } },
  );
  t.same(calls, [
    'cabal update',
    'cabal install --install-method copy --installdir ENV/bin a.cabal hlint',
  ]);
  t.equal(output, 'ran x\n');
});

t.test('julia', async (t) => {
  const { calls, folder, env } = await record(
    { julia: '' },
    {
      language: 'julia',
      dependencies: ['Example@0.5'],
      files: { 'Project.toml': '[deps]\n' },
      entry: ['a.jl'],
    },
  );
  t.match(calls, [
    /^julia --startup-file=no -e import Pkg; Pkg.instantiate.* -- Example@0.5$/,
    'julia --startup-file=no ENV/source/a.jl x',
  ]);
  t.equal(fs.readFileSync(path.join(env.JULIA_LOAD_PATH, 'Project.toml'), 'utf8'), '[deps]\n');
  t.equal(env.JULIA_DEPOT_PATH, `${folder}/depot:`);
});

t.test('swift', async (t) => {
  const { calls, output } = await record(
    { swift: makeTool('$5/release') },
    { language: 'swift', files: { 'Package.swift': '' } },
  );
  t.same([calls, output], [['swift build -c release --build-path ENV/build'], 'ran x\n']);
});

t.test('mise', async (t) => {
  const mise = `case $1 in
    --version) echo 2026.7.18 linux-x64;;
    --yes) ${makeTool('$MISE_DATA_DIR/bin')};;
    env) echo "{\\"PATH\\": \\"$MISE_DATA_DIR/bin:$PATH\\", \\"JAVA_HOME\\": \\"/j\\"}";; esac`;
  const { calls, output, env, folder } = await record(
    { mise },
    { language: 'mise', dependencies: ['npm:@a/b', 'jq@1'], env: { MISE_ENV: 'ci' } },
  );
  t.same(calls.slice(1), [
    'mise --yes install -- npm:@a/b@latest jq@1',
    'mise env --json -- npm:@a/b@latest jq@1',
  ]);
  t.same([output, env.JAVA_HOME, env.MISE_ENV], ['ran x\n', '/j', undefined]);
  t.equal(env.MISE_DATA_DIR, `${folder}/data`);
});

const mount = `--volume ${project.dir}:/src:rw,Z --workdir /src`;
const changes = (calls) => calls.filter((call) => / (build|run) /.test(call));

t.test('docker', async (t) => {
  const { calls } = await record(
    { docker: 'case $1 in image|inspect) exit 1;; esac' },
    { language: 'docker', files: { Dockerfile: '' }, entry: ['lint', '-q'] },
  );
  const [tag] = /hookd-docker-\w+/.exec(calls[0]);
  t.same(changes(calls), [
    `docker build --tag ${tag} --label hookd --pull .`,
    `docker build --tag ${tag} --label hookd .`, // The image has been pruned.
    `docker run --rm --init --user ${process.getuid()}:${process.getgid()} ${mount} --entrypoint lint ${tag} -q x`,
  ]);
});

t.test('docker_image, on rootless Podman', async (t) => {
  const { calls } = await record(
    { podman: `[ $1 != inspect ] && echo '{"host": {"security": {"rootless": true}}}'` },
    {
      language: 'docker_image',
      entry: ['alpine', 'ls'],
      passed: { variables: ['LEVEL'], terminal: true },
    },
  );
  t.same(changes(calls), [`podman run --rm --tty --init ${mount} --env LEVEL alpine ls x`]);
});

t.test('a missing toolchain says what to install', async (t) => {
  const source = sourceOf(sandbox, 'any', { a: '' });
  const context = await contextOf(project, { PATH: bare });
  const fetched = ['node', 'bun', 'deno', 'mise'];
  const needless = ['system', 'script', 'docker_image'];
  for (const language of LANGUAGE_NAMES.filter(
    (name) => ![...fetched, ...needless].includes(name),
  )) {
    const error = await failure(prepareEnvironment(context, specOf({ language, source })));
    t.match(
      error,
      { name: 'HookdError', message: language, remedy: /^Install \w.* on PATH\.$/ },
      language,
    );
  }
  const image = await prepareEnvironment(context, specOf({ language: 'docker_image' }));
  t.match(
    (await failure(image.command(context, ['alpine'], []))).remedy,
    'Install Docker or Podman',
  );
});
