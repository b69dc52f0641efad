import { statOrNothing } from '../system/inputs.js';

/** The size and time of each file that an entry cannot do without, such as its interpreter. */
export type VitalFiles = Record<string, string>;

export function recordVitalFiles(files: Iterable<string>): VitalFiles {
  return Object.fromEntries([...files].map((file) => [file, portableStamp(file)]));
}

/** Which of them is no longer as it was, in words. */
export function vitalFileProblem(files: VitalFiles): string | undefined {
  for (const [file, recorded] of Object.entries(files)) {
    const stamp = portableStamp(file);
    if (stamp !== recorded) return `${file} ${stamp === 'absent' ? 'is gone' : 'has changed'}`;
  }
  return undefined;
}

// Without the inode and fractions of a second, which do not survive an image layer or a CI cache.
function portableStamp(file: string): string {
  const stat = statOrNothing(file);
  if (!stat) return 'absent';
  return stat.isDirectory() ? 'folder' : `${stat.size}:${Math.floor(stat.mtimeMs / 1000)}`;
}
