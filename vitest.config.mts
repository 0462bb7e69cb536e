import { defineConfig } from 'vitest/config';
import { projects } from './test/rigs/matrix.mts';

export default defineConfig({
  test: {
    projects: projects(),
    // Most tests wait for a display, not for a core.
    maxWorkers: 3,
    teardownTimeout: 20_000,
  },
});
