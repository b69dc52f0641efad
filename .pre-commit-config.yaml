# hookd's own hooks. After `npm start -- .` they run on every commit.
repos:
  - repo: https://github.com/pre-commit/pre-commit-hooks
    rev: v6.0.0
    hooks:
      - id: trailing-whitespace
      - id: end-of-file-fixer
      - id: check-merge-conflict
      - id: check-added-large-files
      - id: check-json
      - id: check-yaml
  - repo: local
    hooks:
      - id: prettier
        name: prettier
        language: system
        entry: node_modules/.bin/prettier --write --ignore-unknown
        types: [text]
      - id: eslint
        name: eslint
        language: system
        entry: node_modules/.bin/eslint
        types_or: [javascript, ts]
        require_serial: true
      - id: types
        name: types
        language: system
        entry: node_modules/.bin/tsc --noEmit
        types: [ts]
        pass_filenames: false
