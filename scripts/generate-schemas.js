// Writes the documents that are made from api-schema/. With --check, fails if they are stale.
import fs from 'node:fs';
import { openRpcDocument, overlaySchema } from '../dist/api-schema/documents.js';
import { VERSION } from '../dist/daemon/system/installation.js';

const documents = {
  'openrpc.json': openRpcDocument(VERSION),
  'hookd.schema.json': overlaySchema(),
};

for (const [name, document] of Object.entries(documents)) {
  const file = new URL(`../api-schema/${name}`, import.meta.url);
  const text = `${JSON.stringify(document, undefined, 2)}\n`;
  if (!process.argv.includes('--check')) fs.writeFileSync(file, text);
  else if (fs.readFileSync(file, 'utf8') !== text) {
    console.error(`api-schema/${name} is stale. Run \`npm run generate:schemas\`.`);
    process.exitCode = 1;
  }
}
