import { findExecutable } from '../system/executables.js';
import type { Language } from './language.js';

export const python: Language = {
  takesDependencies: true,
  toolchain: 'python',
  variables: ({ folder }) => ({
    VIRTUAL_ENV: folder,
    PYTHONHOME: undefined,
    PIP_DISABLE_PIP_VERSION_CHECK: '1',
  }),
  async install(it) {
    const packages = [...(it.source ? ['.'] : []), ...it.dependencies];
    const own = it.path('bin', 'python');
    const uv = findExecutable(it.context, 'uv');
    if (uv) {
      const venv = ['venv', '--no-project', '--allow-existing', '--python', it.tool.executable];
      await it.run([uv, ...venv, it.folder]);
      const install = [uv, 'pip', 'install', '--python', own, '--compile-bytecode'];
      if (packages.length > 0) await it.run([...install, ...packages]);
    } else {
      await it.run([it.tool.executable, '-m', 'venv', it.folder]);
      if (packages.length > 0) await it.run([own, '-m', 'pip', 'install', ...packages]);
    }
    it.vitalFiles.add(own).add(it.path('pyvenv.cfg'));
  },
};
