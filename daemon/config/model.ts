// The one model that every config format ends in. Formats differ in policy, and the model carries
// that policy as data: nothing past the readers asks which format a step came from.

export type * from './model/action.js';
export type * from './model/config.js';
export * from './model/policy.js';
export * from './model/step.js';
