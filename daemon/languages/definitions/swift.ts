import type { Language } from '../language.js';

export const swift: Language = {
  takesDependencies: false,
  bin: ['build/release'],
  async install(it) {
    const program = it.require('Swift', 'swift');
    if (!it.sourceHas('Package.swift')) return;
    await it.run([program, 'build', '-c', 'release', '--build-path', it.path('build')]);
  },
};
