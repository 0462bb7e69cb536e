// Which tests run on which driver. Each row is a vitest project, and runs in its own copy of node.
import { ForksPoolWorker } from 'vitest/node';
import { projectOf } from './project.mts';
import { environmentFor, hasLab, nodeFor } from './runtimes.mts';

const folders = (...names) => names.map((name) => `test/${name}${name.includes('/') ? '' : '/*'}.test.ts`);
const DRAWING = folders(
  'swapchain/{closing,mechanisms,recreation}',
  'presents/{fences,ids,timeouts,waits}',
  'pacing/any-surface',
  'drawing/{pixels,shaders}',
);
const WAITS = ['presentWait', 'presentWait2'];

const WAYLAND = { surface: 'wayland' };
const HEADLESS = { driver: 'lavapipe', surface: 'headless' };
const NVK = {
  driver: 'nvk',
  surface: 'wayland',
  include: folders(
    'swapchain/{closing,mechanisms,recreation}',
    'presents/{fences,ids,timeouts,waits}',
    'pacing/any-surface',
  ),
};
const NVK_FULL = {
  ...NVK,
  id: 'VK_KHR_present_id2',
  wait: 'VK_KHR_present_wait2',
  include: folders(
    'swapchain/{closing,mechanisms,recreation}',
    'presents/{fences,ids,timeouts,waits}',
    'pacing/any-surface',
    'window/server-faults',
    'driver/{faults,lasting-faults}',
    'native/lifecycle',
    'device/random',
    'presents/clocks',
    'driver/nvk',
    'device/selection',
  ),
};

const SWIFTSHADER = '/usr/lib/chromium/vk_swiftshader_icd.json';

// No driver means the machine's own lavapipe. `id` and `wait` are the mechanisms to expect, where they are no fallback.
/** What `npm test` runs. */
const QUICK = [
  { name: 'unit', include: folders('barrier/rule', 'pacing/pacer', 'bench/statistics', 'input/translator') },
  { name: 'system-wayland', ...WAYLAND, include: DRAWING },
  { name: 'lavapipe-wayland', ...WAYLAND, driver: 'lavapipe', include: DRAWING },
  {
    name: 'nvk-id2-wait2',
    ...NVK_FULL,
    include: folders(
      'swapchain/{closing,mechanisms,recreation}',
      'presents/{fences,ids,timeouts,waits}',
      'pacing/any-surface',
      'presents/clocks',
      'driver/nvk',
      'device/selection',
    ),
  },
];

/** What `npm run test:full` runs. */
const REST = [
  {
    name: 'system',
    include: folders(
      'device/errors',
      'package/examples',
      'drawing/kernels',
      'window/{wayland,x11}',
      'window/{depths,hidden,monitors,redraw}',
      'barrier/one-process',
      'cli/{bench,displays,honesty,report}',
      'bench/writers',
      'system/hosts',
      'package/{docs,install}',
    ),
  },
  // On the lab's validation layer: Debian 13's has a false alarm when a frame is submitted while another is held.
  { name: 'barrier', driver: 'lavapipe', include: folders('barrier/{hardware,processes,redis}') },
  { name: 'webgpu', driver: 'lavapipe', include: folders('webgpu/canvas') },
  { name: 'watch', include: folders('watch/watch') },
  { name: 'input', include: folders('window/decorations', 'input/input') },
  {
    name: 'system-faults',
    ...WAYLAND,
    include: folders(
      'window/server-faults',
      'driver/{faults,lasting-faults}',
      'native/lifecycle',
      'device/random',
      'presents/times',
    ),
  },
  {
    name: 'system-x11',
    surface: 'x11',
    include: [...DRAWING, ...folders('window/server-faults', 'device/random')],
  },
  {
    name: 'lavapipe-headless',
    ...HEADLESS,
    include: [
      ...DRAWING,
      ...folders('device/random', 'package/benchmarks', 'native/headers', 'driver/machines', 'drawing/yuv'),
    ],
  },
  {
    name: 'nvk-faults',
    ...NVK_FULL,
    include: folders(
      'window/server-faults',
      'driver/{faults,lasting-faults}',
      'native/lifecycle',
      'device/random',
      'presents/times',
      'window/hidden',
      'presents/xwayland',
    ),
  },
  { name: 'lavapipe-desktop', driver: 'lavapipe', include: folders('window/{depths,hidden}') },
  // The paths that scale and convert on a GPU, on the one driver that draws.
  {
    name: 'lavapipe-as-gpu',
    ...HEADLESS,
    asGpu: true,
    include: folders('drawing/{pixels,shaders}', 'drawing/yuv'),
  },
  { name: 'mutter', ...WAYLAND, server: 'mutter', include: [...DRAWING, ...folders('pacing/refresh')] },
  {
    name: 'weston16',
    ...NVK_FULL,
    server: 'weston16',
    schedule: 'VK_EXT_present_timing',
    include: folders(
      'swapchain/{closing,mechanisms,recreation}',
      'presents/{fences,ids,timeouts,waits}',
      'pacing/any-surface',
      'pacing/refresh',
    ),
  },
  { name: 'xwayland', surface: 'x11', server: 'xwayland', include: DRAWING },
  { name: 'swiftshader', ...WAYLAND, icd: SWIFTSHADER, include: [...DRAWING, ...folders('driver/headless')] },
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
  { name: 'windows', include: folders('system/wine') },
  { name: 'arm64', surface: 'x11', arm64: true, include: folders('drawing/{pixels,shaders}', 'drawing/yuv') },
  { name: 'asan-nvk', ...NVK_FULL, sanitizer: 'asan' },
  {
    name: 'asan-x11',
    surface: 'x11',
    driver: 'lavapipe',
    sanitizer: 'asan',
    include: [...DRAWING, ...folders('drawing/yuv')],
  },
  {
    name: 'asan-system',
    driver: 'lavapipe',
    sanitizer: 'asan',
    include: folders('window/{x11,wayland}', 'barrier/{one-process,hardware}', 'input/input'),
  },
  {
    name: 'tsan-nvk',
    ...NVK_FULL,
    sanitizer: 'tsan',
    include: folders(
      'swapchain/{closing,mechanisms,recreation}',
      'presents/{fences,ids,timeouts,waits}',
      'pacing/any-surface',
      'device/random',
      'presents/clocks',
      'driver/nvk',
      'device/selection',
    ),
  },
  {
    name: 'tsan-system',
    driver: 'lavapipe',
    sanitizer: 'tsan',
    include: folders('window/{x11,wayland}', 'barrier/one-process', 'input/input'),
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
