import type { Language } from '../language.js';

export const conda: Language = {
  takesDependencies: true,
  // conda insists on making its folder itself.
  bin: ['conda/bin'],
  variables: ({ folder }) => ({
    CONDA_PREFIX: `${folder}/conda`,
    PYTHONHOME: undefined,
    VIRTUAL_ENV: undefined,
  }),
  async install(it) {
    const { PRE_COMMIT_USE_MICROMAMBA: micromamba, PRE_COMMIT_USE_MAMBA: mamba } = it.context.env;
    const name = micromamba ? 'micromamba' : mamba ? 'mamba' : 'conda';
    const program = it.require(name, name);
    const prefix = ['--prefix', it.path('conda')];
    const env = { CONDA_ALWAYS_YES: 'true', MAMBA_ALWAYS_YES: 'true', CONDA_PREFIX: undefined };
    if (!it.source) {
      const channel = ['--channel', 'conda-forge'];
      await it.run([program, 'create', '--yes', ...prefix, ...channel, ...it.dependencies], {
        env,
      });
      return;
    }
    await it.run([program, 'env', 'create', ...prefix, '--file', 'environment.yml'], { env });
    if (it.dependencies.length === 0) return;
    await it.run([program, 'install', '--yes', ...prefix, ...it.dependencies], { env });
  },
};
