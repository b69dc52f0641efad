import type { Language } from '../language.js';

export const system: Language = { takesDependencies: false };
