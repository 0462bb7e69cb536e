import { defineConfig } from 'vitest/config';
import { InRowOrder, projects } from './test/rigs/projects.mts';

export default defineConfig({
  test: {
    projects: projects(),
    sequence: { sequencer: InRowOrder },
    // Most tests wait for a display, not for a core.
    maxWorkers: 4,
    teardownTimeout: 20_000,
  },
});
