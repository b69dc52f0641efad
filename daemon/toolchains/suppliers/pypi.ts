import fs from 'node:fs';
import path from 'node:path';
import { HookdError } from '../../system/errors.js';
import { asPythonSpecifier, versionIn } from '../request.js';
import { makeVirtualEnvironment } from '../virtual-environment.js';
import type { Order, Delivery } from './order.js';

export async function fromPypi(order: Order, pack: string): Promise<Delivery> {
  const { context, name, request, findTool, resolveTool } = order;
  if (request.alias && !/^(latest|stable)$/.test(request.alias)) {
    throw new HookdError('PyPI has no aliases other than `latest`.');
  }
  // Python itself is fetched through uv, so uv can only be installed with one that is there.
  const python = await (name === 'uv' ? findTool : resolveTool)(context, 'python', '3');
  if (!python) throw new HookdError('there is no Python to install it with.');
  const folder = path.join(context.cwd, 'venv');
  const packages = [`${pack}${asPythonSpecifier(request)}`];
  await makeVirtualEnvironment(context, { folder, python, packages });

  // The environment's own `python` and `pip` must not hide the project's.
  const bin = path.join(context.cwd, 'bin');
  fs.mkdirSync(bin);
  for (const command of fs.readdirSync(path.join(folder, 'bin'))) {
    if (/^(python|pydoc|pip[\d.]*$|(de)?activate|Activate)/.test(command)) continue;
    fs.symlinkSync(path.join(folder, 'bin', command), path.join(bin, command));
  }
  return { bin, version: installedVersion(folder, pack), vitalFiles: [python.executable] };
}

function installedVersion(folder: string, pack: string): string | undefined {
  const prefix = `${pack.toLowerCase().replace(/[-.]/g, '_')}-`;
  const record = fs
    .readdirSync(path.join(folder, 'lib'))
    .flatMap((python) => fs.readdirSync(path.join(folder, 'lib', python, 'site-packages')))
    .find((entry) => entry.toLowerCase().startsWith(prefix));
  return record && versionIn(record.slice(prefix.length));
}
