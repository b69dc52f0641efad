// Character by character, over the part of Unicode that both Python and Node know.
import { execFileSync } from 'node:child_process';
import t from 'tap';
import { compilePythonRegex } from '../../dist/daemon/files/python-regex.js';
import { needsPython } from './python-re.js';

const CLASSES = String.raw`\d \D \s \S \w \W [^\W\d] (?a)\S (?a)\W (?i)[a-z] (?i)[^à-ž]`.split(' ');

const ASK = `
import json, re, sys, unicodedata
known = ''.join(c for c in map(chr, range(0x20000)) if unicodedata.category(c) not in ('Cn', 'Cs'))
cased = ''.join(c for c in known if c.lower() != c or c.upper() != c)
print(json.dumps({
    'known': known,
    'cased': cased,
    'classes': [''.join(re.findall(source, known)) for source in sys.argv[1:]],
    'cases': [''.join(re.findall('(?i)' + c, cased)) for c in cased],
}))
`;

t.test('classes and letter case are Python’s', needsPython, async (t) => {
  const output = execFileSync('python3', ['-c', ASK, ...CLASSES], { maxBuffer: 1 << 26 });
  const { known, cased, classes, cases } = JSON.parse(output);
  const shared = (text) => text.replace(/\p{Cn}/gu, '');
  const findAll = (source, text) => {
    const regex = compilePythonRegex(source);
    return text.match(new RegExp(regex, `${regex.flags}g`))?.join('');
  };

  const differs = (source, text, wanted) => findAll(source, shared(text)) !== shared(wanted);
  t.same(
    CLASSES.filter((source, index) => differs(source, known, classes[index])),
    [],
  );
  const letters = [...cased];
  t.ok(letters.length > 2000);
  t.same(
    letters.filter((c, index) => shared(c) && differs(`(?i)${c}`, cased, cases[index])),
    [],
  );
});
