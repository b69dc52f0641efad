import type { RunContext } from '../../system/context.js';
import type { VersionRequest } from '../request.js';
import type { Tool } from '../tool.js';

/** How a supplier gets another tool that it needs, as PyPI's needs Python. */
export interface Prerequisites {
  findTool(context: RunContext, name: string, version: string): Promise<Tool | undefined>;
  resolveTool(context: RunContext, name: string, version: string): Promise<Tool>;
}

/** What a supplier is asked for. `context.cwd` is the empty folder to install in. */
export interface Order extends Prerequisites {
  context: RunContext;
  name: string;
  request: VersionRequest;
  /** The folder of the project that wants it. */
  project: string;
}

export interface Delivery {
  /** Holds the tool's commands and nothing that would hide another's. */
  bin: string;
  /** Known without running it, for a tool that hookd cannot ask. */
  version?: string;
  vitalFiles?: string[];
}
