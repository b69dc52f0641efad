import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { pythonTools } from '../support/tools.js';
import { PYTHON_INSTALL } from './installs.js';
import { Project } from './support.js';

/** A virtual environment in the project, whose packages are a copy that may be changed. */
export async function withOwnEnvironment(t, files, packages = PYTHON_INSTALL) {
  const bin = await pythonTools(packages);
  const project = new Project(t, files);
  const [from, to] = [path.dirname(bin), project.repo.path('.venv')];
  execFileSync('cp', ['-RPp', from, to]);
  for (const entry of fs.readdirSync(bin, { withFileTypes: true })) {
    const name = `.venv/bin/${entry.name}`;
    if (entry.isFile() && project.repo.read(name).startsWith(`#!${from}`)) {
      project.edit(name, (text) => text.replace(from, to));
    }
  }
  project.packages = `.venv/lib/${fs.readdirSync(path.join(to, 'lib'))[0]}/site-packages`;
  return project.usePath(path.join(to, 'bin'));
}

/** The files of an installed package `name`, whose console script runs `code` and then `main()`. */
export function installedTool(project, name, code) {
  const script = `#!${project.repo.path('.venv/bin/python')}
import sys
from ${name} import main
if __name__ == '__main__':
    sys.exit(main())
`;
  return { [`.venv/bin/${name}`]: script, [`${project.packages}/${name}.py`]: code };
}
