/** A project's config files, the one that wins first. A local file amends the shared one. */
export const HK_FILES = [
  'hk.local.pkl',
  '.config/hk.local.pkl',
  'hk.pkl',
  '.config/hk.pkl',
  'hk.toml',
  'hk.yaml',
  'hk.yml',
  'hk.json',
];
