// For each language, a hook repository whose hook prints "said extra FILE" and exits with 3.
// The word "extra" comes from an additional dependency, which `setUp` makes out of the `extra`
// files, so that no registry but npm and PyPI is needed.
import { gzipSync } from 'node:zlib';

const json = JSON.stringify;
const must = ({ code, output }) => {
  if (code !== 0) throw new Error(output);
};

const javaScript = (runtime) => ({
  extra: {
    'extra/package.json': json({ name: 'extra', version: '1.0.0' }),
    'extra/index.js': 'module.exports = "extra"',
  },
  setUp(extra) {
    must(extra.run(['tar', 'czf', 'extra.tgz', 'extra']));
    // Under prek a Bun hook cannot load its additional dependencies. hookd replaces this variable.
    return { dependencies: [extra.path('extra.tgz')], env: { NODE_PATH: extra.dir } };
  },
  script: `#!/usr/bin/env ${runtime}
    console.log('said', require('extra'), process.argv[2]); process.exitCode = 3;`,
});
const [node, bun] = [javaScript('node'), javaScript('bun')];

export const SAMPLES = {
  python: {
    files: {
      'setup.py': `from setuptools import setup\nsetup(name='tool', version='1', py_modules=['tool'], entry_points={'console_scripts': ['tool = tool:main']})`,
      'tool.py':
        'import sys, six\ndef main():\n  print("said", six.u("extra"), sys.argv[1])\n  return 3',
    },
    setUp: () => ({ dependencies: ['six==1.16.0'] }),
  },
  node: {
    ...node,
    // The command exists only once `prepare` has run.
    files: {
      'package.json': json({
        name: 'tool',
        version: '1.0.0',
        bin: { tool: 'built.js' },
        scripts: { prepare: 'cp source.js built.js' },
      }),
      'source.js': node.script,
    },
  },
  bun: {
    ...bun,
    peer: 'prek',
    version: '1.2.23',
    files: {
      'package.json': json({ name: 'tool', version: '1.0.0', bin: { tool: 'tool.js' } }),
      'tool.js': bun.script,
    },
  },
  deno: {
    peer: 'prek',
    version: '2.5.6',
    files: { 'cli.ts': 'console.log("said extra", Deno.args[0]); Deno.exit(3);' },
    setUp: () => ({ dependencies: ['./cli.ts:tool'] }),
  },
  golang: {
    needs: ['go'],
    files: {
      'go.mod': 'module example.com/hooks\n\ngo 1.18\n',
      'tool/main.go':
        'package main\nimport "os"\nfunc main() { println("said extra", os.Args[1]); os.Exit(3) }',
    },
  },
  rust: {
    needs: ['cargo'],
    files: {
      'Cargo.toml': '[package]\nname = "tool"\nversion = "1.0.0"\nedition = "2021"\n',
      'src/main.rs':
        'fn main() { println!("said extra {}", std::env::args().nth(1).unwrap()); std::process::exit(3) }',
    },
  },
  ruby: {
    needs: ['ruby', 'gem'],
    files: {
      'tool.gemspec': gemspec('tool', "s.executables = ['tool']"),
      'bin/tool': '#!/usr/bin/env ruby\nrequire "extra"\nputs "said #{EXTRA} #{ARGV[0]}"\nexit 3\n',
    },
    extra: {
      'extra.gemspec': gemspec('extra', "s.files = ['lib/extra.rb']"),
      'lib/extra.rb': 'EXTRA = "extra"',
    },
    setUp(extra) {
      extra.sandbox.folder('home').write({ '.gemrc': 'install: --local\n' });
      must(extra.run(['gem', 'build', 'extra.gemspec']));
      return { dependencies: [extra.path('extra-1.gem')] };
    },
  },
  perl: {
    needs: ['cpan', 'make'],
    files: {
      'Makefile.PL': makefile('Tool', "EXE_FILES => ['tool']"),
      tool: '#!/usr/bin/env perl\nuse Extra; print "said $Extra::WORD $ARGV[0]\\n"; exit 3;\n',
    },
    extra: {
      'Extra-1/Makefile.PL': makefile('Extra', ''),
      'Extra-1/lib/Extra.pm': 'package Extra; our $VERSION = 1; our $WORD = "extra"; 1;',
      'authors/01mailrc.txt.gz': gzipSync(''),
      'modules/03modlist.data.gz': gzipSync(
        'File: list\n\npackage CPAN::Modulelist; sub data { {} }\n',
      ),
      'modules/02packages.details.txt.gz': gzipSync(
        `Line-Count: 1\nLast-Updated: ${new Date().toUTCString()}\n\nExtra 1 A/AB/ABC/Extra-1.tar.gz\n`,
      ),
    },
    setUp(mirror) {
      const publish = `mkdir -p "$0" && tar czf "$0/Extra-1.tar.gz" Extra-1 && cd "$0" &&
        set -- $(shasum -a 256 Extra-1.tar.gz) &&
        echo "\\$cksum = {'$2' => {sha256 => '$1', cpan_path => 'A/AB/ABC'}};" > CHECKSUMS`;
      must(mirror.run(['sh', '-c', publish, 'authors/id/A/AB/ABC']));
      const settings = `urllist => ['file://${mirror.dir}'], pushy_https => 0, connect_to_internet_ok => 0, install_help => 'manual', use_sqlite => 0`;
      mirror.sandbox.folder('home').write({
        '.cpan/CPAN/MyConfig.pm': `$CPAN::Config = { ${settings} }; 1;`,
      });
      return { dependencies: ['Extra'], env: { PERL_MM_USE_DEFAULT: '1' } };
    },
  },
  lua: {
    needs: ['lua', 'luarocks'],
    files: {
      'tool-1-1.rockspec': rockspec('tool', 'modules = {}, install = { bin = { "tool" } }'),
      tool: '#!/usr/bin/env lua\nprint("said " .. require("extra") .. " " .. arg[1]) os.exit(3)\n',
    },
    extra: {
      'extra-1-1.rockspec': rockspec('extra', 'modules = { extra = "extra.lua" }'),
      'extra.lua': 'return "extra"',
    },
    setUp(extra) {
      must(extra.run(['luarocks', '--tree', 'tree', 'make', '--pack-binary-rock']));
      return { dependencies: [extra.path('extra-1-1.all.rock')] };
    },
  },
  php: {
    needs: ['php', 'composer'],
    peer: 'prek',
    files: {
      'composer.json': json({ name: 'test/tool', bin: ['tool'] }),
      tool: '#!/usr/bin/env php\n<?php require $_composer_autoload_path; echo "said ", EXTRA, " $argv[1]\\n"; exit(3);',
    },
    extra: {
      'composer.json': json({
        name: 'test/extra',
        version: '1.0.0',
        autoload: { files: ['a.php'] },
      }),
      'a.php': '<?php const EXTRA = "extra";',
    },
    setUp(extra) {
      const repositories = [{ type: 'path', url: extra.dir }, { 'packagist.org': false }];
      extra.write({ 'home/config.json': json({ repositories }) });
      return { dependencies: ['test/extra:^1'], env: { COMPOSER_HOME: extra.path('home') } };
    },
  },
  r: {
    needs: ['Rscript'],
    peer: false, // Both peers need renv, which is only on CRAN.
    entry: 'Rscript tool.R',
    files: {
      ...rPackage('own', '', 'word <- function() extra::word()', 'Imports: extra (>= 1.0)\n'),
      'tool.R': 'cat("said", own::word(), commandArgs(TRUE)); quit(status = 3)',
    },
    extra: rPackage('extra', 'extra/', 'word <- function() "extra"'),
    setUp(mirror) {
      mirror.write({ 'src/contrib/PACKAGES': 'Package: extra\nVersion: 1.0\n' });
      must(mirror.run(['tar', 'czf', 'src/contrib/extra_1.0.tar.gz', 'extra']));
      const profile = `options(repos = c(CRAN = "file://${mirror.dir}"))\n`;
      mirror.sandbox.folder('home').write({ '.Rprofile': profile });
      return { dependencies: ['extra'] };
    },
  },
};

function gemspec(name, more) {
  return `Gem::Specification.new('${name}', '1') { |s| s.summary = 'A test'; s.authors = ['Test']; ${more} }`;
}

function makefile(name, more) {
  return `use ExtUtils::MakeMaker; WriteMakefile(NAME => '${name}', VERSION => 1, ${more});`;
}

function rockspec(name, build) {
  return `package = "${name}" version = "1-1" source = { url = "." } build = { type = "builtin", ${build} }`;
}

function rPackage(name, folder, code, more = '') {
  return {
    [`${folder}DESCRIPTION`]: `Package: ${name}\nVersion: 1.0\n${more}`,
    [`${folder}NAMESPACE`]: 'export(word)\n',
    [`${folder}R/word.R`]: code,
  };
}
