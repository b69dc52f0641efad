import path from 'node:path';
import { fileURLToPath } from 'node:url';
import type { RunContext } from '../../../system/context.js';
import { findExecutable, isExecutable } from '../../../system/executables.js';
import { statOrNothing } from '../../../system/inputs.js';
import { readText } from '../../tools/identity/files.js';
import { findDistribution } from '../../tools/identity/python.js';
import type { Invocation } from '../../tools/wrappers.js';
import type { Launch, Refusal } from '../launch.js';
import { PYTHON_TOOLS, type PythonTool } from './tools.js';

const SERVER = fileURLToPath(new URL('server.py', import.meta.url));

// Installers write the second form when the interpreter's path is long or has spaces.
const INTERPRETER =
  /^#!(\/\S+)\n(?!'''exec')|^#!\/bin\/sh\n'''exec' (["']?)(\/[^"'$\n]+?)\2 "\$0" "\$@"\n/;
const IMPORT = /^from ([\w.]+) import \w+$/m;

export function pythonLaunch(context: RunContext, invocation: Invocation): Launch | Refusal {
  if (invocation.wrapper) return { reason: `it is started by ${invocation.prefix.join(' ')}` };
  const name = path.basename(invocation.program);
  const { distribution, preload = [], plugins = [] } = PYTHON_TOOLS[name] as PythonTool;
  const script = findExecutable(context, invocation.program);
  if (!script) return { reason: 'it was not found' };

  const text = readText(script);
  const shebang = INTERPRETER.exec(text);
  const python = shebang?.[1] ?? shebang?.[3] ?? '';
  const environment = path.dirname(path.dirname(python));
  const settings = path.join(environment, 'pyvenv.cfg');
  const module = IMPORT.exec(text)?.[1];
  const isVirtual = isExecutable(python) && statOrNothing(settings);
  const version = isVirtual && versionOf(environment, distribution);
  if (!module || !version) return { reason: 'it is not a console script in a virtual environment' };
  return {
    version,
    command: [python, SERVER],
    setup: { tool: name, script, watch: [settings], modules: [module, ...preload], plugins },
    startupVariables: /^_*(?:PYTHON|PYVENV)/,
    args: invocation.args,
    env: context.env,
    warmUp: { args: [], loadOnly: true },
  };
}

function versionOf(environment: string, distribution: string): string | undefined {
  return /-([^-/]+)\.dist-info$/.exec(findDistribution(environment, [distribution]) ?? '')?.[1];
}
