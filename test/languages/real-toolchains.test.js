// A small hook in each language is installed and run by hookd and by pre-commit or prek.
import path from 'node:path';
import t from 'tap';
import { resolveTool } from '../../dist/daemon/toolchains/resolve.js';
import { CLI, ROOT, Sandbox } from '../support/sandbox.js';
import { needs, pythonTools } from '../support/tools.js';
import { SAMPLES } from './samples.js';

const sandbox = new Sandbox(t, {
  HOOKD_NO_DAEMON: '1',
  GOCACHE: path.join(ROOT, '.cache/go'),
  CARGO_NET_OFFLINE: 'true',
  COMPOSER_ALLOW_SUPERUSER: '1',
});

/** What the hook printed and how it ended, whichever tool reports it. */
const outcome = ({ code, output }) => ({
  code,
  exit: /exit code: (\d+)/.exec(output)?.[1],
  said: /said .*/.exec(output)?.[0] ?? output,
});

for (const [language, sample] of Object.entries(SAMPLES)) {
  t.test(language, needs('python3', ...(sample.needs ?? [])), async (t) => {
    const { peer = 'pre-commit', entry = 'tool', version } = sample;
    const extra = sandbox.folder(`${language}-extra`).write(sample.extra ?? {});
    const { dependencies = [], env = {} } = sample.setUp?.(extra) ?? {};
    const manifest = JSON.stringify([{ id: 'it', name: 'it', language, entry, files: 'txt$' }]);
    const files = { ...sample.files, '.pre-commit-hooks.yaml': manifest };
    const hooks = sandbox.repo(files, { name: `${language}-hooks` });
    const hook = { id: 'it', language_version: version, additional_dependencies: dependencies };
    const repos = [{ repo: hooks.dir, rev: hooks.git('rev-parse', 'HEAD').trim(), hooks: [hook] }];
    const config = { '.pre-commit-config.yaml': JSON.stringify({ repos }), 'a b.txt': '' };
    const project = sandbox.repo(config, { name: `${language}-project` });

    const peers = await pythonTools();
    const PATH = `${sandbox.env.PATH}:${peers}`;
    const run = (argv, PATH) =>
      outcome(project.run([...argv, 'run', '-a'], { env: { ...env, PATH } }));
    const expected = { code: 1, exit: '3', said: 'said extra a b.txt' };
    t.same(run([process.execPath, CLI], PATH), expected);
    if (!peer) return;
    // hookd has fetched the toolchain from npm by now. The peer would go to other hosts for it.
    const fetched = version && (await resolveTool(project.context(), language, version)).bin;
    t.same(run([path.join(peers, peer)], fetched ? `${fetched}:${PATH}` : PATH), expected, peer);
  });
}
