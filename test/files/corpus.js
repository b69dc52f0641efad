import fs from 'node:fs';
import path from 'node:path';
import { parse as parseToml } from 'smol-toml';
import { parse as parseYaml } from 'yaml';
import { CORPUS } from '../support/tools.js';

/** Every mapping, at any depth, in the corpus's configs of these formats. None if it is absent. */
export function corpusMappings(...formats) {
  if (!fs.existsSync(CORPUS)) return [];
  return formats
    .map((format) => path.join(CORPUS, format))
    .flatMap((folder) => fs.readdirSync(folder).map((name) => path.join(folder, name)))
    .flatMap((file) => {
      const text = fs.readFileSync(file, 'utf8');
      if (file.endsWith('.json')) return mappingsIn(JSON.parse(text));
      const options = { merge: true, logLevel: 'error' };
      return mappingsIn(file.endsWith('.toml') ? parseToml(text) : parseYaml(text, options));
    });
}

function mappingsIn(value) {
  if (typeof value !== 'object' || value === null) return [];
  return [...(Array.isArray(value) ? [] : [value]), ...Object.values(value).flatMap(mappingsIn)];
}

export function distinctStrings(values) {
  return [...new Set(values.flat().filter((value) => typeof value === 'string'))];
}
