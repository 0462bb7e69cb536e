// Which tests run on which driver. Each row is a vitest project, and runs in its own copy of node.
import { ForksPoolWorker } from 'vitest/node';
import { projectOf } from './project.mts';
import { environmentFor, hasLab, nodeFor } from './runtimes.mts';

const folders = (...names) => names.map((name) => `test/${name}${name.includes('/') ? '' : '/*'}.test.ts`);
const DRAWING = folders('behaviour', 'drawing');
const WAITS = ['presentWait', 'presentWait2'];

const WAYLAND = { surface: 'wayland' };
const HEADLESS = { driver: 'lavapipe', surface: 'headless' };
const NVK = { driver: 'nvk', surface: 'wayland', include: folders('behaviour') };
const NVK_FULL = {
  ...NVK,
  id: 'VK_KHR_present_id2',
  wait: 'VK_KHR_present_wait2',
  include: folders('behaviour', 'faults', 'nvk'),
};

const SWIFTSHADER = '/usr/lib/chromium/vk_swiftshader_icd.json';

// No driver means the machine's own lavapipe. `id` and `wait` are the mechanisms to expect, where they are no fallback.
/** What `npm test` runs. */
const QUICK = [
  { name: 'unit', include: folders('unit') },
  { name: 'system-wayland', ...WAYLAND, include: DRAWING },
  { name: 'lavapipe-wayland', ...WAYLAND, driver: 'lavapipe', include: DRAWING },
  { name: 'nvk-id2-wait2', ...NVK_FULL, include: folders('behaviour', 'nvk') },
];

/** What `npm run test:full` runs. */
const REST = [
  {
    name: 'system',
    include: folders(
      'system',
      'desktop/{depths,hidden,monitors,x11}',
      'barrier/one-process',
      'cli',
      'hosts',
      'package',
    ),
  },
  // On the lab's validation layer: Debian 13's has a false alarm when a frame is submitted while another is held.
  { name: 'barrier', driver: 'lavapipe', include: folders('barrier/{hardware,processes,redis}') },
  { name: 'webgpu', driver: 'lavapipe', include: folders('webgpu') },
  { name: 'watch', include: folders('watch') },
  { name: 'input', include: folders('input') },
  { name: 'system-faults', ...WAYLAND, include: folders('faults', 'timing') },
  { name: 'system-x11', surface: 'x11', include: [...DRAWING, ...folders('faults/{displays,random}')] },
  {
    name: 'lavapipe-headless',
    ...HEADLESS,
    include: [...DRAWING, ...folders('faults/random', 'lab', 'video')],
  },
  { name: 'nvk-faults', ...NVK_FULL, include: folders('faults', 'timing', 'desktop/{hidden,xwayland}') },
  { name: 'lavapipe-desktop', driver: 'lavapipe', include: folders('desktop/{depths,hidden}') },
  // The paths that scale and convert on a GPU, on the one driver that draws.
  { name: 'lavapipe-as-gpu', ...HEADLESS, asGpu: true, include: folders('drawing', 'video') },
  { name: 'mutter', ...WAYLAND, server: 'mutter', include: [...DRAWING, ...folders('grid')] },
  {
    name: 'weston16',
    ...NVK_FULL,
    server: 'weston16',
    schedule: 'VK_EXT_present_timing',
    include: folders('behaviour', 'grid'),
  },
  { name: 'xwayland', surface: 'x11', server: 'xwayland', include: DRAWING },
  { name: 'swiftshader', ...WAYLAND, icd: SWIFTSHADER, include: [...DRAWING, ...folders('loader')] },
  {
    name: 'nvk-id2-wait',
    ...NVK,
    id: 'VK_KHR_present_id2',
    wait: 'VK_KHR_present_wait',
    disable: ['presentWait2'],
  },
  {
    name: 'nvk-id-wait',
    ...NVK,
    id: 'VK_KHR_present_id',
    wait: 'VK_KHR_present_wait',
    disable: ['presentId2'],
  },
  { name: 'nvk-id2', ...NVK, id: 'VK_KHR_present_id2', disable: WAITS },
  { name: 'nvk-id', ...NVK, id: 'VK_KHR_present_id', disable: ['presentId2', 'presentWait'] },
  { name: 'windows', include: folders('windows/wine') },
  { name: 'arm64', surface: 'x11', arm64: true, include: folders('drawing', 'video') },
  { name: 'asan-nvk', ...NVK_FULL, sanitizer: 'asan' },
  {
    name: 'asan-x11',
    surface: 'x11',
    driver: 'lavapipe',
    sanitizer: 'asan',
    include: [...DRAWING, ...folders('video')],
  },
  {
    name: 'asan-system',
    driver: 'lavapipe',
    sanitizer: 'asan',
    include: folders('system/{x11,wayland}', 'barrier/{one-process,hardware}', 'input/input'),
  },
  { name: 'tsan-nvk', ...NVK_FULL, sanitizer: 'tsan', include: folders('behaviour', 'faults/random', 'nvk') },
  {
    name: 'tsan-system',
    driver: 'lavapipe',
    sanitizer: 'tsan',
    include: folders('system/{x11,wayland}', 'barrier/one-process', 'input/input'),
  },
];

function poolFor(row) {
  const env = environmentFor(row);
  let node;
  class Worker extends ForksPoolWorker {
    name = row.name;

    // fork() reads process.execPath, and vitest has no option for another.
    start() {
      const own = process.execPath;
      process.execPath = node ??= nodeFor(row);
      try {
        return super.start();
      } finally {
        process.execPath = own;
      }
    }
  }
  return {
    name: row.name,
    createPoolWorker: (options) => new Worker({ ...options, env: { ...options.env, ...env } }),
  };
}

const project = ({ include, ...row }) => projectOf({ name: row.name, include, pool: poolFor(row) });

export function projects() {
  const rows = { quick: QUICK, rest: REST }[process.env.VKPRESENT_SUITE] ?? [...QUICK, ...REST];
  if (hasLab()) return rows.map(project);
  const left = rows.filter((row) => row.driver).map((row) => row.name);
  const notice = `The lab's drivers are missing, so these were NOT TESTED: ${left.join(', ')}.\nPresent ids and waits run only there. To get them: scripts/lab.sh fetch`;
  if (process.env.CI) throw new Error(notice);
  process.once('exit', () => console.error(`\n${'!'.repeat(80)}\n${notice}\n${'!'.repeat(80)}`));
  return rows.filter((row) => !row.driver).map(project);
}
