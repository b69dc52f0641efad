export const PRE_COMMIT_FILES = ['.pre-commit-config.yaml', '.pre-commit-config.yml'];
export const PROJECT_FILES = ['prek.toml', ...PRE_COMMIT_FILES];
