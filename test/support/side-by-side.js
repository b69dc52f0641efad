// Plays one scenario under another hook manager and under hookd, through real git.
import fs from 'node:fs';
import path from 'node:path';
import { Sandbox } from './sandbox.js';

/** `rec ARGS...` notes where it was called and with what. `fix FILES...` capitalises first lines. */
const TOOLS = {
  rec: `#!/bin/sh
line=\${PWD#"\${PWD%%/repo*}"/repo}
for word; do line="$line[$word]"; done
printf '%s\\n' "$line" >> "\${PWD%%/repo*}/log"
`,
  fix: `#!/bin/sh
for file; do
  awk 'NR == 1 { $0 = toupper($0) } 1' < "$file" > "$file.new" && mv -- "$file.new" "$file"
done
`,
};

export class SideBySide {
  #count = 0;

  /** `peer` has the other manager's `bin` folder, and `install(repo)`. */
  constructor(t, peer, env = {}) {
    this.peer = peer;
    this.sandbox = new Sandbox(t, env);
    this.bin = this.sandbox.folder('bin').write(TOOLS);
    this.sandbox.env.PATH = [this.bin.dir, peer.bin, this.sandbox.env.PATH].join(path.delimiter);
  }

  /** A repository with `files` committed, in a folder of its own. */
  repo(files, options) {
    const repo = this.sandbox.repo(files, { ...options, name: `case-${++this.#count}/repo` });
    /** What `rec` has noted since this was last called. */
    repo.log = () => {
      if (!repo.exists('../log')) return [];
      const lines = repo.read('../log').trimEnd().split('\n');
      fs.rmSync(repo.path('../log'));
      return lines;
    };
    return repo;
  }

  /** What `play` returns must be `expected` under both. It is told whether hookd is the manager. */
  agree(t, files, play, expected) {
    for (const isHookd of [false, true]) {
      const repo = this.repo(files);
      if (isHookd) repo.install();
      else this.peer.install(repo);
      t.strictSame(play(repo, isHookd), expected, isHookd ? 'hookd' : 'the original');
    }
  }
}

/** Commit, and say whether that went through and what ran. */
export function committed(repo, env) {
  const { code } = repo.run(['git', 'commit', '-qm', 'change', '--allow-empty'], { env });
  return [code === 0 ? 'passed' : 'refused', ...repo.log()];
}

/** Give the repository a bare `origin` that has its branch. */
export function addOrigin(repo) {
  repo.git('init', '-q', '--bare', '../origin.git');
  repo.git('remote', 'add', 'origin', '../origin.git');
  repo.git('-c', 'core.hooksPath=/dev/null', 'push', '-qu', 'origin', 'main');
}
