import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { removeTree } from '../../store/entries.js';

/** Do `work` with a private folder that is removed afterwards. */
export async function withScratch<T>(work: (folder: string) => Promise<T>): Promise<T> {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'hookd-'));
  try {
    return await work(folder);
  } finally {
    await removeTree(folder);
  }
}
