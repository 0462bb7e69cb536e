require('./canvas-checks.cjs')(globalThis, jest, require('../../../dist/webgpu/index.js'));
