import { root } from './runtimes.mts';

/** What every vitest project has, on Linux and under Wine. */
export function projectOf({ include, ...own }) {
  return {
    resolve: {
      alias: [{ find: /^vkpresent(\/\w+)?$/, replacement: `${root.replaceAll('\\', '/')}/dist$1/index.js` }],
    },
    test: {
      root,
      include: include.map((name) => `test/${name}.test.ts`),
      setupFiles: own.name === 'unit' ? [] : ['test/rigs/setup.ts'],
      // Tests run what ships.
      server: { deps: { external: [/\/dist\//, /\.mjs$/] } },
      testTimeout: 120_000,
      hookTimeout: 60_000,
      expect: { poll: { timeout: 20_000, interval: 10 } },
      ...own,
    },
  };
}
