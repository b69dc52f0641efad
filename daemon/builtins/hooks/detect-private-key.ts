import { contains, someLine } from '../lines.js';
import type { Task } from '../task.js';

// `[2]` keeps this file from matching itself.
const KEY_HEADER =
  /BEGIN (?:(?:(?:RSA|DSA|EC|OPENSSH|SSH2 ENCRYPTED|ENCRYPTED) )?PRIVATE KEY|PGP PRIVATE KEY BLOCK|OpenVPN Static key V1)|PuTTY-User-Key-File-[2]/;

export default function detectPrivateKey({ files, report }: Task): void {
  report.each(files, (file) => {
    if (!contains(file, KEY_HEADER)) return;
    report.fail(`Private key found: ${file.path}\n`);
    someLine(
      file,
      (text, line) =>
        KEY_HEADER.test(text) && !report.note({ path: file.path, message: 'Private key', line }),
    );
  });
}
