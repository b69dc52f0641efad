import type { NodeTool } from './tool.js';

/** The tools that check prose. */
export const TEXT_TOOLS: Readonly<Record<string, NodeTool>> = {
  markdownlint: {
    package: 'markdownlint-cli',
    versions: '>=0.33.0 <0.51.0',
    own: /^(?:markdownlint-cli|markdownlint|commander|run-con|tinyglobby|fdir|glob|path-scurry)$/,
    reloaded: /\/commander\/(?:index\.js|esm\.mjs)$/,
    warmUp: { args: ['--stdin'], sample: '# Title\n\nSome *text*.\n\n- An item\n' },
    configFlags: ['--config', '-c'],
  },
};
