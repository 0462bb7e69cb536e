// Controls the Vulkan layer in test/rigs/layer. Importing this turns the layer on for this process.
import { host } from './host.mjs';

// In this order the validation layer sees our calls, and the test layer sees what the driver gets.
const ORDER = ['VK_LAYER_KHRONOS_validation', 'VK_LAYER_VKPRESENT_test'];
const stack = (names) => host.stackLayers(names.join(':'));
stack(ORDER);

const send = (...words) => JSON.parse(host.controlLayer(words.join(' ')));
const rule = (call, action, value, { skip = 0, times = 1, index = -1 } = {}) =>
  send('rule', call, action, value, skip, times === Infinity ? -1 : times, index);

export const RESULTS = {
  SUCCESS: 0,
  NOT_READY: 1,
  TIMEOUT: 2,
  SUBOPTIMAL: 1000001003,
  OUT_OF_HOST_MEMORY: -1,
  OUT_OF_DEVICE_MEMORY: -2,
  INVALID_EXTERNAL_HANDLE: -1000072003,
  INITIALIZATION_FAILED: -3,
  DEVICE_LOST: -4,
  UNKNOWN: -13,
  SURFACE_LOST: -1000000000,
  OUT_OF_DATE: -1000001004,
  VALIDATION_FAILED: -1000011001,
  TIMING_QUEUE_FULL: -1000208000,
  EXCLUSIVE_MODE_LOST: -1000255000,
};

/** The variables that give another process the layer, with these commands of control.cc. */
export const layerInChild = (...commands) => ({
  VK_INSTANCE_LAYERS: ORDER[1],
  VKPRESENT_TEST_COMMANDS: commands.join(';'),
});

export const layer = {
  /** Makes a call return a result. `when` has skip, times, and for a present the swapchain's index. */
  fail: (call, result, when) => rule(call, 'result', RESULTS[result], when),
  /** Loses the device at a call, for good. */
  lose: (call, when) => rule(call, 'lose', RESULTS.DEVICE_LOST, when),
  delay: (call, ms, when) => rule(call, 'delay', ms, when),
  /** Blocks a call until heal(). 'presentReturns' blocks a present when the driver has done with it. */
  hang: (call, when) => rule(call, 'hang', 0, when),
  heal: () => send('heal'),
  set: (...options) => options.forEach((option) => send('set', option)),
  unset: (option) => send('unset', option),
  /** Forgets rules, options, call counts and the log. */
  reset: () => stack(ORDER) && send('reset'),
  /** Until reset(), sits above the validation layer, which makes calls of its own and puts hidden entry points back. */
  goOnTop: () => stack(ORDER.toReversed()),
  /** Until reset(), leaves the validation layer out. At each present, that waits for an answer from the display server. */
  goAlone: () => stack(ORDER.slice(1)),
  /** Hides extensions and entry points. */
  hide: (...names) => layer.goOnTop() && layer.set(...names.map((name) => `hide:${name}`)),
  /** Gives every device this VkDriverId and version text. */
  pretendDriver: (id, info) => layer.set(`driver-id:${id}`, `driver-info:${info.replaceAll(' ', '_')}`),
  /** How often each function was called, and as `faults` how many rules have fired. */
  calls: () => send('calls'),
  /** How many Vulkan objects of each type exist. */
  live: () => send('live'),
  /** What reached the driver since set('log'). Numbers are bigints. */
  log(...calls) {
    const offsets = { time: host.clockOffset() };
    const asValue = ([key, value]) => [
      key,
      /^\d+$/.test(value) ? BigInt(value) + (offsets[key] ?? 0n) : value,
    ];
    return send('log')
      .filter((entry) => calls.length === 0 || calls.includes(entry.call))
      .map((entry) => Object.fromEntries(Object.entries(entry).map(asValue)));
  },
};
