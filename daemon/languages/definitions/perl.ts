import path from 'node:path';
import type { Language } from '../language.js';

export const perl: Language = {
  takesDependencies: true,
  variables({ folder }) {
    // Both tools split these variables as a shell would.
    const base = `"${folder.replace(/["\\]/g, '\\$&')}"`;
    return {
      PERL5LIB: path.join(folder, 'lib', 'perl5'),
      PERL_MB_OPT: `--install_base ${base}`,
      PERL_MM_OPT: `INSTALL_BASE=${base} INSTALLSITEMAN1DIR=none INSTALLSITEMAN3DIR=none`,
    };
  },
  async install(it) {
    it.runOn('Perl', 'perl');
    const modules = [...(it.source ? ['.'] : []), ...it.dependencies];
    if (modules.length === 0) return;
    const cpan = it.require("Perl's CPAN client", 'cpan');
    await it.run([cpan, '-T', ...modules], { env: { PERL_MM_USE_DEFAULT: '1' } });
  },
};
