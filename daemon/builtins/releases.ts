// The releases of pre-commit-hooks that built-ins were compared with.

/** Each tag's commit, oldest first. */
const COMMITS = {
  'v3.2.0': 'e1668fe86af3810fbca72b8653fe478e66a0afdc',
  'v3.3.0': '9136088a246768144165fcc3ecc3d31bb686920a',
  'v3.4.0': '6e2418c5521b7d606e72914dced3253f9ace1205',
  'v4.0.0': '9cc62e1a631dd72a054fb2dccda6fdebd99aacab',
  'v4.0.1': '38b88246ccc552bffaaf54259d064beeee434539',
  'v4.1.0': '8fe62d14e0b4d7d845a7022c5c2c3ae41bdd3f26',
  'v4.2.0': 'db7346d375eda68a0174f2c057dd97f2fbffe030',
  'v4.3.0': '3298ddab3c13dd77d6ce1fc0baf97691430d84b0',
  'v4.4.0': 'f71fa2c1f9cf5cb705f73dffe4b21f7c61470ba9',
  'v4.5.0': 'c4a0b883114b00d8d76b479c820ce7950211c99b',
  'v4.6.0': '2c9f875913ee60ca25ce70243dc24d5b6415598c',
  'v5.0.0': 'cef0300fd0fc4d2a87a85fa2093c6b283ea36f4b',
  'v6.0.0': '3e8a8703264a2f4a69428a0aa4dcb512790b2c8c',
} as const;

export type Release = keyof typeof COMMITS;

const RELEASES = Object.keys(COMMITS) as Release[];

/** Their hooks that parse Python, or were removed before any built-in was compared with them. */
export const NEVER_BUILT_IN: readonly string[] = [
  'autopep8-wrapper',
  'check-ast',
  'check-builtin-literals',
  'check-docstring-first',
  'debug-statements',
  'double-quote-string-fixer',
  'flake8',
  'pyflakes',
];

const UPSTREAM_URL =
  /^(?:(?:https?|git):\/\/(?:www\.)?github\.com\/|ssh:\/\/git@github\.com\/|git@github\.com:\/?)pre-commit\/pre-commit-hooks(?:\.git)?\/?$/i;

/** The release that a config's `repo` and `rev` name, if it is one of these. */
export function findRelease(url: string, rev: string): Release | undefined {
  if (!UPSTREAM_URL.test(url)) return undefined;
  return RELEASES.find((tag) => rev === tag || (rev.length >= 7 && COMMITS[tag].startsWith(rev)));
}

export function isOlder(release: Release, than: Release): boolean {
  return RELEASES.indexOf(release) < RELEASES.indexOf(than);
}
