import { fileURLToPath } from 'node:url';
import satisfies from 'semver/functions/satisfies.js';
import { npmVersionOf } from '../../../tools/identity/npm.js';
import type { Launch, Refusal } from '../../launch.js';

const CHILD = fileURLToPath(new URL('main.js', import.meta.url));

/** The commands that run TypeScript's compiler. */
export const COMPILERS: Readonly<Record<string, { package: string; versions: string }>> = {
  tsc: { package: 'typescript', versions: '>=5.0.0 <7.0.0' },
  'vue-tsc': { package: 'vue-tsc', versions: '>=2.0.0 <4.0.0' },
};

// The compiler reads every other flag itself, exactly as in a cold run. It ignores their case.
const COLD_FLAGS: [RegExp, string][] = [
  [/^--?w(?:atch)?$/i, 'never ends'],
  [/^--?(?:(?:extended)?diagnostics|generateTrace|generateCpuProfile)$/i, 'measures a whole run'],
  [/^--?locale$/i, 'would change the language of later runs too'],
  [/^--?clean$/i, 'only deletes files'],
  [/^@/, 'may hold any flag; put its flags in the command or in tsconfig'],
];

/** What is particular to starting a warm compiler. */
export function compilerLaunch(
  name: string,
  script: string,
  args: readonly string[],
): (Pick<Launch, 'version' | 'warmUp'> & { child: string }) | Refusal {
  const { package: packageName, versions } = COMPILERS[name] as (typeof COMPILERS)[string];
  const version = npmVersionOf(script, name, [packageName]);
  if (!version) return { reason: `${script} is not the script of the package ${packageName}` };
  if (name === 'tsc' && satisfies(version, '>=7.0.0-0', { includePrerelease: true })) {
    return { reason: `TypeScript ${version} is a native program, which needs no warming` };
  }
  if (!satisfies(version, versions)) {
    return { reason: `version ${version} is outside the range that is kept warm, ${versions}` };
  }
  for (const [pattern, why] of COLD_FLAGS) {
    const flag = args.find((word) => pattern.test(word));
    if (flag) return { reason: `${flag} ${why}` };
  }
  // Without `--force`, a build would leave out the projects that are up to date.
  const isBuild = /^--?b(?:uild)?$/i.test(args[0] ?? '');
  const warmUp = { args: isBuild ? [...args, '--force'] : args, loadOnly: true };
  return { version, child: CHILD, warmUp };
}
