const IDS = ['trailing-whitespace', 'end-of-file-fixer', 'check-yaml', 'check-added-large-files'];

export const SAMPLES = {
  yaml: {
    file: '.pre-commit-config.yaml',
    text: `# More hooks: https://pre-commit.com/hooks.html
repos:
  - repo: https://github.com/pre-commit/pre-commit-hooks
    rev: v6.0.0
    hooks:
${IDS.map((id) => `      - id: ${id}\n`).join('')}`,
  },
  toml: {
    file: 'prek.toml',
    text: `# More hooks: \`hookd util list-builtins\`
[[repos]]
repo = "builtin"
hooks = [
${IDS.map((id) => `  { id = "${id}" },\n`).join('')}]
`,
  },
};
