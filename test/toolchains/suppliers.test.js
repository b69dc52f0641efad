// uv, rustup, proto and mise download from hosts of their own, so stand-ins record what they are asked.
import fs from 'node:fs';
import t from 'tap';
import { resolveTool } from '../../dist/daemon/toolchains/resolve.js';
import { Sandbox } from '../support/sandbox.js';
import { bareTools, NO_MANAGERS, standIns } from '../support/stand-ins.js';
import { needs, pythonTools } from '../support/tools.js';

const sandbox = new Sandbox(t);
const here = sandbox.folder('here');
const bare = bareTools(sandbox);
const store = `${sandbox.env.HOOKD_HOME}/cache/toolchains/`;

const make = (file, version) =>
  `mkdir -p "$(dirname "${file}")"; printf '#!/bin/sh\\necho ${version}' > "${file}"; chmod +x "${file}"`;

async function fetchWith(programs, name, version) {
  const { dir, calls } = standIns(sandbox, programs, `for-${name}`);
  const env = { ...sandbox.env, ...NO_MANAGERS, PATH: `${dir}:${bare}` };
  const tool = await resolveTool(here.context({ env }), name, version);
  return { version: tool.version, stored: tool.executable.startsWith(store), calls: calls() };
}

t.test('Python through uv', async (t) => {
  const uv = make('$UV_PYTHON_INSTALL_DIR/cpython-3.19.4-linux/bin/python3', '3.19.4');
  t.same(await fetchWith({ uv }, 'python', '>=3.19, <3.20'), {
    version: '3.19.4',
    stored: true,
    calls: ['uv python install --project / -- >=3.19.0,<3.20.0'],
  });
});

t.test('Rust through rustup', async (t) => {
  const rustup = make('$RUSTUP_HOME/toolchains/1.70-x86_64/bin/rustc', 'rustc 1.70.0');
  const parts = '--profile minimal --component rustfmt --component clippy';
  t.same(await fetchWith({ rustup }, 'rust', '1.70'), {
    version: '1.70.0',
    stored: true,
    calls: [`rustup toolchain install --no-self-update ${parts} 1.70`],
  });
});

t.test('Go through its own toolchain mechanism', async (t) => {
  const go = `case $1 in
    version) echo go version go1.26.0;;
    list) echo go 1.22rc1 1.22.0 1.22.12 1.23.0;;
    env) ${make('$GOMODCACHE/root/bin/go', "'$GOTOOLCHAIN'")}; echo "$GOMODCACHE/root";; esac`;
  t.same(await fetchWith({ go }, 'go', '1.22'), {
    version: '1.22.12',
    stored: true,
    calls: ['go version', 'go list -m -versions go', 'go env GOROOT'],
  });
});

t.test('anything else through proto, or failing that mise', async (t) => {
  here.write({ '.prototools': '[plugins]', '../home/.proto/.prototools': '[plugins]' });
  const proto = `[ $2 = just ] && [ -f .prototools ] && [ -f $PROTO_HOME/.prototools ] && { ${make('$PROTO_HOME/tools/just/1.2.3/just', '')}; }`;
  const mise = make('$MISE_DATA_DIR/installs/jq/1.7.1/bin/jq', '');
  t.same(await fetchWith({ proto, mise }, 'just', '1.2'), {
    version: '1.2.3',
    stored: true,
    calls: ['proto install just 1.2'],
  });
  t.same(await fetchWith({ proto, mise }, 'jq', '1.7.1'), {
    version: '1.7.1',
    stored: true,
    calls: ['proto install jq 1.7.1', 'mise --yes install jq@1.7.1'],
  });
});

t.test('a tool from the real PyPI, without its Python', needs('python3'), async (t) => {
  const env = { ...sandbox.env, PATH: `${await pythonTools()}:${sandbox.env.PATH}` };
  const tool = await resolveTool(here.context({ env }), 'pypi:pyflakes', '3.1');
  t.equal(tool.version, '3.1.0');
  t.same(fs.readdirSync(tool.bin), ['pyflakes']);
  t.match(here.run([tool.executable, '--version']).stdout, /^3.1.0 /);
});
