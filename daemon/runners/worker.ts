// The tasks that the pool's threads run.
export { loadBuiltins, runBuiltin } from '../builtins/run.js';
export { matchPaths } from '../files/match.js';
