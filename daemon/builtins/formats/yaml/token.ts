export type Kind =
  | ('plain' | 'text' | 'alias' | 'anchor' | 'tag' | 'directive')
  | ('[' | ']' | '{' | '}' | ',' | '-' | '?' | ':' | '---' | '...')
  // Implied by indentation, or by the end of the text.
  | ('mapping' | 'sequence' | 'dedent' | 'end');

export interface Token {
  kind: Kind;
  at: number;
  value: string;
}
