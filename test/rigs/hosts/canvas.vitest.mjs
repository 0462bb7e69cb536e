import { createRequire } from 'node:module';
import * as vitest from 'vitest';

const require = createRequire(import.meta.url);
require('./canvas-checks.cjs')(vitest, vitest.vi, require('../../../dist/webgpu/index.js'));
