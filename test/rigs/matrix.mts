// Which tests run where. Each row is a vitest project, and runs in its own copy of node.
//
// The rows cover pairs, and not every combination: each group of tests meets each driver, each surface and
// each mechanism that it depends on at least once.
import { BEHAVIOUR, FAULTS, FOLLOWING, LIFETIME, NVK_ONLY, PICTURES, PIXELS, TIMING } from './suites.mts';

// No driver means the machine's own lavapipe. `id` and `wait` are the mechanisms to expect, where they are no fallback.
const WAYLAND = { surface: 'wayland' };
const HEADLESS = { driver: 'lavapipe', surface: 'headless' };
const [ID, ID2, WAIT, WAIT2] = ['id', 'id2', 'wait', 'wait2'].map((name) => `VK_KHR_present_${name}`);
const nvk = (id, wait, ...disable) => ({ driver: 'nvk', ...WAYLAND, id, wait, disable });
const NVK = nvk(ID2, WAIT2);
const HDR = { ...WAYLAND, driver: 'lavapipe', server: 'hdr' };
const SWIFTSHADER = '/usr/lib/chromium/vk_swiftshader_icd.json';
const KMS_26 = { surface: 'display', id: ID2, wait: WAIT2, schedule: 'VK_EXT_present_timing' };
const KMS_25 = { surface: 'display', id: ID, wait: WAIT };
const NAMING = ['swapchain/mechanisms', 'presents/ids'];

/** What `npm test` runs. */
export const QUICK = [
  { name: 'nvk-id2-wait2', ...NVK, include: [...BEHAVIOUR, ...NVK_ONLY] },
  { name: 'system-wayland', ...WAYLAND, include: [...BEHAVIOUR, ...PIXELS, ...PICTURES] },
  {
    name: 'unit',
    include: [
      'barrier/{rule,deadline,wall}',
      'bench/{gate,statistics}',
      'check/{judge,runner}',
      'display/choose',
      'driver/false-alarms',
      'input/{router,translator}',
      'pacing/{landing,pacer}',
      'support/*',
      'swapchain/timing',
    ],
  },
];

/** What `npm run test:full` runs. The files that take longest come first, so that no core is left idle at the end. */
export const REST = [
  { name: 'package', online: true, include: ['package/install'] },
  { name: 'kernel', include: ['system/kernel'] },
  { name: 'windows', include: ['system/wine'] },
  { name: 'lab', ...HEADLESS, include: ['package/benchmarks', 'native/headers', 'driver/machines'] },
  {
    name: 'webgpu',
    driver: 'lavapipe',
    include: ['webgpu/{canvas,page,engines,lifetimes,runners,transport}'],
  },
  // On the lab's validation layer: Debian 13's has a false alarm when a frame is submitted while another is held.
  { name: 'barrier', driver: 'lavapipe', include: ['barrier/{hardware,processes,redis,where}'] },
  { name: 'arm64', surface: 'x11', arm64: true, include: [...PIXELS, ...PICTURES] },

  { name: 'asan-nvk', ...NVK, sanitizer: 'asan', include: [...BEHAVIOUR, ...FAULTS, ...NVK_ONLY] },
  {
    name: 'asan-x11',
    surface: 'x11',
    driver: 'lavapipe',
    sanitizer: 'asan',
    include: [...LIFETIME, ...PIXELS, ...PICTURES],
  },
  {
    name: 'asan-system',
    driver: 'lavapipe',
    sanitizer: 'asan',
    include: ['window/{x11,wayland,frame,races}', 'barrier/{one-process,hardware}', 'input/input'],
  },
  { name: 'tsan-nvk', ...NVK, sanitizer: 'tsan', include: [...BEHAVIOUR, 'device/random', ...NVK_ONLY] },
  {
    name: 'tsan-system',
    driver: 'lavapipe',
    sanitizer: 'tsan',
    include: ['window/{x11,wayland,races}', 'barrier/one-process', 'input/input'],
  },

  {
    name: 'command',
    include: ['cli/{bench,displays,honesty,other-logs,report}', 'bench/writers', 'watch/*'],
  },
  {
    name: 'system',
    include: [
      'window/{x11,wayland,decorations,depths,frame,hidden,monitors,races,redraw,states,survival}',
      'input/{input,lock,state}',
      'device/{errors,extensions,shortages}',
      'testing/privacy',
      'drawing/kernels',
      'barrier/one-process',
      'system/hosts',
      'package/{docs,examples}',
    ],
  },
  { name: 'system-faults', ...WAYLAND, include: [...FAULTS, 'presents/times'] },
  {
    name: 'system-x11',
    surface: 'x11',
    include: [...BEHAVIOUR, 'window/server-faults', 'device/random', 'check/drivers'],
  },
  {
    name: 'xwayland',
    surface: 'x11',
    server: 'xwayland',
    include: ['swapchain/{mechanisms,recreation}', 'drawing/pixels'],
  },
  {
    name: 'swiftshader',
    ...WAYLAND,
    icd: SWIFTSHADER,
    include: [
      'swapchain/mechanisms',
      ...LIFETIME,
      ...PIXELS,
      'driver/{headless,present-fence-alarm}',
      'check/drivers',
    ],
  },

  {
    name: 'lavapipe-headless',
    ...HEADLESS,
    include: [...BEHAVIOUR, 'drawing/zscale', 'driver/memory', 'device/random', 'check/drivers'],
  },
  // The paths that scale and convert on a GPU, on the one driver that draws.
  { name: 'lavapipe-as-gpu', ...HEADLESS, asGpu: true, include: [...PIXELS, ...PICTURES, 'drawing/zscale'] },
  { name: 'dma-bufs', ...HEADLESS, udmabuf: true, include: ['drawing/images'] },
  { name: 'asan-dma-bufs', ...HEADLESS, udmabuf: true, sanitizer: 'asan', include: ['drawing/images'] },
  { name: 'tsan-dma-bufs', ...HEADLESS, udmabuf: true, sanitizer: 'tsan', include: ['drawing/images'] },
  { name: 'producers', driver: 'producers', include: ['drawing/producers'] },
  { name: 'hdr', ...HDR, include: ['colour/{screens,uploads}', 'webgpu/colour'] },
  { name: 'hdr-as-gpu', ...HDR, asGpu: true, include: ['colour/uploads', 'drawing/engines'] },
  { name: 'asan-hdr', ...HDR, sanitizer: 'asan', include: ['colour/uploads'] },
  {
    name: 'lavapipe-desktop',
    driver: 'lavapipe',
    include: ['window/{depths,hidden}', 'colour/{configure,monitors}'],
  },
  {
    name: 'mutter',
    ...WAYLAND,
    driver: 'lavapipe',
    server: 'mutter',
    include: [...BEHAVIOUR, 'pacing/refresh'],
  },

  {
    name: 'display-26-nvk',
    ...KMS_26,
    driver: 'forky-nvk',
    include: [
      'display/{presenting,films,refusals,outages,kiosk,command}',
      'presents/ids',
      'check/drivers',
      'colour/display',
      'webgpu/display',
    ],
  },
  {
    name: 'display-25-radv',
    ...KMS_25,
    driver: 'trixie-radv',
    include: ['display/{presenting,refusals,outages,kiosk}', 'check/drivers'],
  },
  { name: 'display-25-nvk', ...KMS_25, driver: 'trixie-nvk', include: ['display/command'] },
  {
    name: 'asan-display',
    ...KMS_26,
    driver: 'forky-radv',
    sanitizer: 'asan',
    include: ['display/{presenting,films,outages,kiosk}'],
  },

  { name: 'nvk-desktop', ...NVK, include: ['presents/{times,xwayland}', 'window/hidden'] },
  {
    name: 'weston16',
    ...NVK,
    server: 'weston16',
    schedule: 'VK_EXT_present_timing',
    include: ['swapchain/{mechanisms,recreation}', 'presents/waits', ...TIMING, 'pacing/refresh'],
  },
  { name: 'check', ...NVK, server: 'weston16', include: ['check/{drivers,failures}'] },
  { name: 'nvk-id2-wait', ...nvk(ID2, WAIT, 'presentWait2'), include: NAMING },
  { name: 'nvk-id-wait', ...nvk(ID, WAIT, 'presentId2'), include: [...FOLLOWING, 'swapchain/recreation'] },
  { name: 'nvk-id2', ...nvk(ID2, undefined, 'presentWait', 'presentWait2'), include: FOLLOWING },
  { name: 'nvk-id', ...nvk(ID, undefined, 'presentId2', 'presentWait'), include: NAMING },
];
