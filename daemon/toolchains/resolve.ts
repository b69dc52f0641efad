import type { RunContext } from '../system/context.js';
import { requireExecutable } from '../system/spawn.js';
import { runInstaller } from './run-installer.js';

export interface Tool {
  executable: string;
}

export async function resolveTool(
  context: RunContext,
  name: string,
  request: string,
): Promise<Tool> {
  if (name !== 'python') return { executable: requireExecutable(context, name) };
  const command = /^(default|system)$/.test(request) ? 'python3' : request.replace(/^(?=\d)/, name);
  const ask = [command, '-c', 'import sys; print(sys._base_executable)'];
  return { executable: (await runInstaller(context, ask)).trim() };
}
