import fc from 'fast-check';
import t from 'tap';
import { concat, joined, oneOf, sample } from './generated.js';
import { compareWithPython, needsPython } from './python-re.js';

const CHARACTERS = [...'aaabbAB1_-/. \n\r\x1c\x85éÉßſKkİıiΣς٣²😀{#'];
const sometimes = (part, odds = 2) => fc.oneof(part, ...Array(odds).fill(fc.constant('')));
const quantifier = concat(oneOf`* + ? ? {2} {,2} {1,} {1,2} {2,3} {0}`, sometimes(oneOf`? +`));

/** Well-formed patterns built from these leaves and group openings. */
function patterns(leaf, open, depth) {
  const group = depth > 0 ? [concat(open, patterns(leaf, open, depth - 1), ')')] : [];
  const repeated = concat(fc.oneof(leaf, leaf, ...group), sometimes(quantifier));
  const item = fc.oneof({ arbitrary: repeated, weight: 7 }, oneOf`^ $ \b \B \A \Z`);
  return fc.oneof(joined(item, 1, 3), joined(item, 1, 2), joined(joined(item, 0, 2), 2, 2, '|'));
}

const character = fc.constantFrom(...CHARACTERS);
const category = oneOf`\d \D \s \S \w \W`;
const member = fc.oneof(character, category, oneOf`a-z A-Z 0-9 À-ÿ \0-\x7f \] \b \n \101 [ & ^`);
const leaf = fc.oneof(
  character,
  category,
  oneOf`. . a b \. \n \x41 \141 \0 \u00e9 \U0001F600 \- \# \" (?#c)`,
  concat('[', sometimes(fc.constant('^')), joined(member, 1, 3), ']'),
);
const opening = oneOf`( (?: (?= (?! (?<= (?<! (?> (?i: (?-i: (?s: (?m: (?x: (?a: (?-x: (?P<n>`;

const simple = oneOf`a a b b A . [ab] \w`;
const part = patterns(simple, oneOf`( ( (?: (?> (?= (?! (?<=`, 1);
const referring = patterns(
  fc.oneof(simple, oneOf`\1 \1 \2 (?P=n) (?(1)a|b) (?(n)b)`),
  oneOf`( (?: (?> (?= (?! (?<= (?i:`,
  1,
);
const named = concat('(?P<n>', part, ')', sometimes(quantifier, 1));

const SUITES = {
  'well-formed patterns': {
    source: concat(sometimes(oneOf`(?i) (?x) (?s) (?m) (?a) (?ix)`), patterns(leaf, opening, 2)),
    subject: joined(character, 0, 6),
    compared: 0.6,
  },
  'groups, references and conditions': {
    source: concat(
      fc.oneof(named, concat(oneOf`(?: (?=`, named, '|b)', sometimes(quantifier))),
      referring,
    ),
    subject: joined(oneOf`a a b b A c`, 0, 7),
    compared: 0.3,
  },
  'jumbles of syntax': {
    source: concat(
      sometimes(fc.constant('(?x)')),
      joined(
        fc.oneof(
          fc.constantFrom(...'()[]{}|*+?^$\\\\-,.#:<>=! \nab0128xuiP'),
          oneOf`(? (?: (?P<a> (?P=a) (?# (?i) (a) {1 {1,2} {2,1} {,} [^ [a- \x4 \1 \8 \400 \07`,
        ),
        1,
        6,
      ),
    ),
    subject: joined(fc.constantFrom(...'aab012{},-]# \n\\'), 0, 5),
    compared: 0.2,
  },
};

const rarely = fc.constantFrom(false, false, false, true);
const options = fc.record({
  bytes: fc.boolean(),
  ignoreCase: rarely,
  multiline: rarely,
  dotAll: rarely,
});

for (const [name, { source, subject, compared }] of Object.entries(SUITES)) {
  t.test(`agrees with Python on ${name}`, needsPython, async (t) => {
    const pool = sample(subject, 500);
    const cases = sample(fc.record({ source, options }), 2000).map((given, index) => ({
      ...given,
      subjects: Array.from({ length: 12 }, (_, offset) => pool[(index * 7 + offset) % pool.length]),
    }));
    const outcomes = compareWithPython(cases);
    t.comment(
      Object.entries(outcomes)
        .map(([key, list]) => `${list.length} ${key}`)
        .join(', '),
    );
    const shortest = outcomes.different.sort((a, b) => a.source.length - b.source.length);
    t.same(shortest.slice(0, 10), []);
    t.ok(outcomes.same.length > cases.length * compared, 'enough patterns are valid');
    t.ok(outcomes.same.filter((one) => one.matches > 0).length > cases.length / 20, 'enough match');
  });
}
