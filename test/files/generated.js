import fc from 'fast-check';

/** The same values on every run. FUZZ_SEED and FUZZ_SCALE give others, and more of them. */
export function sample(arbitrary, count) {
  const { FUZZ_SEED = 1, FUZZ_SCALE = 1 } = process.env;
  const numRuns = count * Number(FUZZ_SCALE);
  return fc.sample(arbitrary, { seed: Number(FUZZ_SEED), numRuns, unbiased: true });
}

/** One of the words of a raw template, which are separated by white space. */
export function oneOf(template) {
  return fc.constantFrom(...template.raw[0].trim().split(/\s+/));
}

export function joined(part, minLength, maxLength, separator = '') {
  return fc.array(part, { minLength, maxLength }).map((parts) => parts.join(separator));
}

export function concat(...parts) {
  const arbitraries = parts.map((part) => (typeof part === 'string' ? fc.constant(part) : part));
  return fc.tuple(...arbitraries).map((values) => values.join(''));
}
