import os from 'node:os';
import type { Environment } from '../../system/context.js';
import type { Refusal } from './launch.js';

const LARGEST_DEFAULT_BYTES = 4 * 2 ** 30;

/** How many bytes all warm tools together may hold. */
export function readBudget({ HOOKD_RESIDENT_MB: value }: Environment): number | Refusal {
  if (!value) return Math.min(machineBytes() / 4, LARGEST_DEFAULT_BYTES);
  if (!/^\d+$/.test(value)) {
    return { reason: `HOOKD_RESIDENT_MB should be a number of megabytes, not "${value}"` };
  }
  return Number(value) === 0 ? { reason: 'HOOKD_RESIDENT_MB is 0' } : Number(value) * 2 ** 20;
}

/** In a container, the machine is as large as the container's limit. */
function machineBytes(): number {
  return Math.min(os.totalmem(), process.constrainedMemory() || Infinity);
}
