// Which tests run on which driver. Each row is a vitest project, and runs in its own build of node.
import { execFileSync, spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { ForksPoolWorker } from 'vitest/node';

const root = join(import.meta.dirname, '../..');
const labScript = join(root, 'scripts/lab.sh');

const BEHAVIOUR = ['test/behaviour/*.test.ts'];
const DRAWING = [...BEHAVIOUR, 'test/drawing/*.test.ts'];
const WAITS = ['presentWait', 'presentWait2'];

const ROWS = [
  { name: 'unit', include: ['test/unit/*.test.ts'] },
  { name: 'system', include: ['test/{system,barrier,bench,package}/*.test.ts'] },
  { name: 'system-wayland', surface: 'wayland', include: [...DRAWING, 'test/faults/*.test.ts'] },
  { name: 'system-x11', surface: 'x11', include: [...DRAWING, 'test/faults/{displays,random}.test.ts'] },
  { name: 'lavapipe-wayland', driver: 'lavapipe', surface: 'wayland', include: DRAWING },
  {
    name: 'lavapipe-headless',
    driver: 'lavapipe',
    surface: 'headless',
    include: [...DRAWING, 'test/faults/{injected,random}.test.ts'],
  },
  {
    name: 'nvk-id2-wait2',
    driver: 'nvk',
    surface: 'wayland',
    id: 'VK_KHR_present_id2',
    wait: 'VK_KHR_present_wait2',
    include: [...BEHAVIOUR, 'test/faults/*.test.ts', 'test/nvk/*.test.ts'],
  },
  {
    name: 'nvk-id2-wait',
    driver: 'nvk',
    surface: 'wayland',
    id: 'VK_KHR_present_id2',
    wait: 'VK_KHR_present_wait',
    disable: ['presentWait2'],
    include: BEHAVIOUR,
  },
  {
    name: 'nvk-id-wait',
    driver: 'nvk',
    surface: 'wayland',
    id: 'VK_KHR_present_id',
    wait: 'VK_KHR_present_wait',
    disable: ['presentId2'],
    include: BEHAVIOUR,
  },
  {
    name: 'nvk-id2',
    driver: 'nvk',
    surface: 'wayland',
    id: 'VK_KHR_present_id2',
    disable: WAITS,
    include: BEHAVIOUR,
  },
  {
    name: 'nvk-id',
    driver: 'nvk',
    surface: 'wayland',
    id: 'VK_KHR_present_id',
    disable: ['presentId2', 'presentWait'],
    include: BEHAVIOUR,
  },
];

const lab = (...args) => execFileSync(labScript, args, { encoding: 'utf8' }).trim();

/** A pool whose workers run `node`, a path, with these variables. */
function poolOf(name, node, env) {
  class Worker extends ForksPoolWorker {
    name = name;

    // fork() reads process.execPath, and vitest has no option for another.
    start() {
      const own = process.execPath;
      process.execPath = node();
      try {
        return super.start();
      } finally {
        process.execPath = own;
      }
    }
  }
  return { name, createPoolWorker: (options) => new Worker({ ...options, env: { ...options.env, ...env } }) };
}

function project({ include, ...row }) {
  const layers = join(root, 'build/layer');
  const env = {
    VKPRESENT_TEST_ROW: JSON.stringify(row),
    VKPRESENT_TEST_LAYER: join(layers, 'libtest_layer.so'),
    VK_LAYER_PATH: `${layers}:/usr/share/vulkan/explicit_layer.d`,
    // The machine's own lavapipe, even where there is a GPU.
    VK_LOADER_DRIVERS_SELECT: row.driver ? '*' : '*lvp*',
    NODEVICE_SELECT: '1',
    DISPLAY: '',
    WAYLAND_DISPLAY: '',
  };
  const own = process.execPath;
  let node;
  if (row.driver) {
    Object.assign(
      env,
      Object.fromEntries(
        lab('env', row.driver)
          .split('\n')
          .map((line) => line.split('=')),
      ),
    );
    env.VK_LAYER_PATH = `${layers}:${env.VK_LAYER_PATH}`;
  }
  return {
    resolve: { alias: [{ find: /^vkpresent(\/\w+)?$/, replacement: `${root}/dist$1/index.js` }] },
    test: {
      name: row.name,
      root,
      include,
      pool: poolOf(row.name, () => (node ??= row.driver ? lab('program', row.driver, own) : own), env),
      setupFiles: row.name === 'unit' ? [] : ['test/support/setup.ts'],
      // Tests run what ships.
      server: { deps: { external: [/\/dist\//, /\.mjs$/] } },
      testTimeout: Number(process.env.T ?? 120_000),
      hookTimeout: 60_000,
      expect: { poll: { timeout: 20_000, interval: 10 } },
    },
  };
}

export function projects() {
  if (spawnSync(labScript, ['root']).status === 0) return ROWS.map(project);
  const left = ROWS.filter((row) => row.driver).map((row) => row.name);
  const notice = `The lab's drivers are missing, so these were NOT TESTED: ${left.join(', ')}.\nPresent ids and waits run only there. To get them: scripts/lab.sh fetch`;
  if (process.env.CI) throw new Error(notice);
  process.once('exit', () => console.error(`\n${'!'.repeat(80)}\n${notice}\n${'!'.repeat(80)}`));
  return ROWS.filter((row) => !row.driver).map(project);
}
