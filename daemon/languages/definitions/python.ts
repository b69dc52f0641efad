import { makeVirtualEnvironment } from '../../toolchains/virtual-environment.js';
import type { Language } from '../language.js';
import { requiredPython, withScriptMetadata } from '../python-metadata.js';

export const python: Language = {
  takesDependencies: true,
  toolchain: 'python',
  versionsFor: requiredPython,
  refine: withScriptMetadata,
  variables: ({ folder }) => ({
    VIRTUAL_ENV: folder,
    PYTHONHOME: undefined,
    PIP_DISABLE_PIP_VERSION_CHECK: '1',
  }),
  async install(it) {
    const installable = it.sourceHas('pyproject.toml') || it.sourceHas('setup.py');
    await makeVirtualEnvironment(it.context, {
      folder: it.folder,
      python: it.toolchain,
      packages: [...(installable ? ['.'] : []), ...it.dependencies],
      // venv puts these in and uv does not. Hooks such as `mypy --install-types` count on them.
      extras: /^3\.(\d|1[01])\./.test(it.toolchain.version) ? ['pip', 'setuptools'] : ['pip'],
    });
    it.vitalFiles.add(it.path('bin', 'python')).add(it.path('pyvenv.cfg'));
  },
};
