// Imports in lib/ point one way, types included: a layer may use only itself and those after it.
const LAYERS = [
  ['cli', 'webgpu'],
  ['watch', 'check'],
  ['bench', 'testing'],
  ['device'],
  ['swapchain'],
  ['drawing'],
  ['presents', 'barrier', 'window', 'driver', 'pacing'],
  ['input', 'display', 'colour'],
  ['native', 'support'],
  ['system'],
];

const within = (folders) => `^lib/(${folders.join('|')})/`;

module.exports = {
  forbidden: [
    { name: 'no-circles', severity: 'error', from: {}, to: { circular: true } },
    ...LAYERS.slice(1).map((layer, index) => ({
      name: `nothing-above-${layer[0]}`,
      severity: 'error',
      from: { path: within(layer) },
      to: { path: [within(LAYERS.slice(0, index + 1).flat()), '^lib/index'] },
    })),
  ],
  options: { tsPreCompilationDeps: true, includeOnly: '^lib/' },
};
