// Files of about 100 lines that every hook of their workload accepts. `seed` makes each one new.
const lines = (count, make) => Array.from({ length: count }, (_, n) => make(n)).join('');

export const CONTENT = {
  txt: (seed) => lines(100, (n) => `Line ${n} of a plain text file, in its version ${seed}.\n`),
  md: (seed) => `# Version ${seed}\n\n${lines(98, (n) => `- Item ${n} of a list.\n`)}`,
  yaml: (seed) =>
    lines(
      25,
      (n) => `service${n}:\n  image: example/app:${seed}\n  ports: [80, 443]\n  debug: false\n`,
    ),
  json: (seed) => `{\n${lines(97, (n) => `  "key${n}": "value ${seed}",\n`)}  "last": true\n}\n`,
  js: (seed) =>
    lines(
      12,
      (n) =>
        `export function total${n}(items) {\n  let sum = ${seed};\n  for (const item of items) {\n    sum += item.price * ${n};\n  }\n  return sum;\n}\n\n`,
    ).slice(0, -1),
  py: (seed) =>
    `import json\nimport os\n${lines(14, (n) => `\n\ndef total_${n}(items):\n    result = ${seed}\n    for item in items:\n        result += len(json.dumps(item)) * ${n}\n    return os.linesep, result\n`)}`,
};

/** `{name: content}` for one file of each of these kinds. */
export function filesOf(kinds, seed) {
  return Object.fromEntries(kinds.map((kind, n) => [`src/file${n}.${kind}`, CONTENT[kind](seed)]));
}

/** The rest of a repository: files that are tracked and never change. */
export function background(count) {
  const kinds = ['txt', 'md', 'yaml', 'json'];
  return Object.fromEntries(
    Array.from({ length: count }, (_, n) => [
      `data/part${n % 100}/file${n}.${kinds[(n >> 2) % 4]}`,
      CONTENT[kinds[(n >> 2) % 4]](n),
    ]),
  );
}
