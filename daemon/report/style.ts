import { isEnabled, type Environment } from '../system/context.js';

export type ColorChoice = 'auto' | 'always' | 'never';

const CODES = {
  bold: '1',
  dim: '2',
  red: '31',
  green: '32',
  yellow: '33',
  onRed: '41',
  onGreen: '42',
  onYellow: '43;30',
  onCyan: '46;30',
} as const;

export type Style = keyof typeof CODES;

export function paint(color: boolean | undefined, style: Style, text: string): string {
  return color && text !== '' ? `\x1b[${CODES[style]}m${text}\x1b[m` : text;
}

export function wantsColor(choice: ColorChoice, env: Environment, isTerminal: boolean): boolean {
  const chosen = choice === 'auto' ? (env.PRE_COMMIT_COLOR ?? env.PREK_COLOR) : choice;
  if (chosen === 'always' || chosen === 'never') return chosen === 'always';
  if (env.NO_COLOR) return false;
  return isEnabled(env.FORCE_COLOR) || (isTerminal && env.TERM !== 'dumb');
}
