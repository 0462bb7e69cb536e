// The node and the environment that put a row of the matrix on its driver, and under its sanitizer.
import { execFileSync, spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { cardEnvironment } from './kms.mjs';

export const root = join(import.meta.dirname, '../..');

const labScript = join(root, 'scripts/lab.sh');
const run = (program, ...args) => execFileSync(program, args, { encoding: 'utf8' }).trim();

export const UDMABUF = { LD_PRELOAD: join(root, 'build/Release/libudmabuf.so') };

export const hasLab = () => spawnSync(labScript, ['root']).status === 0;

export function nodeFor({ driver, sanitizer, arm64 }) {
  if (arm64) return join(root, 'scripts/arm64-node.sh');
  if (!driver) return process.execPath;
  // A runtime must load before all else. LD_PRELOAD would force it on every program that a test starts.
  const runtime = sanitizer ? [run('c++', `-print-file-name=lib${sanitizer}.so`)] : [];
  return run(labScript, 'program', driver, process.execPath, ...runtime);
}

function sanitizerEnvironment(sanitizer) {
  const suppressions = (name) =>
    `suppressions=${join(root, 'test/rigs/sanitizers', name)}.supp:print_suppressions=0`;
  return {
    VKPRESENT_ADDON: join(root, 'build', sanitizer, 'Release/vkpresent.node'),
    // Reports and suppressions need the names of libraries that would be unloaded by then.
    VK_LOADER_DISABLE_DYNAMIC_LIBRARY_UNLOADING: '1',
    // With the first, GCC 12's leak check crashes on the lab's glibc. The modelled card loads before its runtime.
    ASAN_OPTIONS: 'intercept_tls_get_addr=0:verify_asan_link_order=0',
    LSAN_OPTIONS: suppressions('lsan'),
    // A suppression can match only a stack that is still on record. libuv closes files unseen, so whoever next
    // gets that number seems to race with it, however much later. GCC 12 takes the 16 bytes before a thread's
    // dynamic TLS for its bounds when they start a page, and aborts.
    TSAN_OPTIONS: `halt_on_error=1:history_size=7:intercept_tls_get_addr=0:${suppressions('tsan')}`,
    UBSAN_OPTIONS: 'print_stacktrace=1',
  };
}

export function environmentFor(row) {
  const layers = join(root, row.arm64 ? 'build/arm64/layer' : 'build/layer');
  const fromLab = row.driver
    ? Object.fromEntries(
        run(labScript, 'env', row.driver)
          .split('\n')
          .map((line) => line.split('=')),
      )
    : {};
  return {
    ...fromLab,
    ...(row.sanitizer && sanitizerEnvironment(row.sanitizer)),
    ...(row.arm64 && { VKPRESENT_ADDON: join(root, 'prebuilds/linux-arm64/vkpresent.glibc.node') }),
    ...(row.surface === 'display' &&
      cardEnvironment({ outputs: 4, modes: '640x360@60 320x200@60 320x200@120' })),
    ...(row.udmabuf && UDMABUF),
    ...(row.icd && { VK_DRIVER_FILES: row.icd }),
    VKPRESENT_TEST_ROW: JSON.stringify(row),
    VKPRESENT_TEST_LAYER: join(layers, 'libtest_layer.so'),
    VK_LAYER_PATH: `${layers}:${fromLab.VK_LAYER_PATH ?? '/usr/share/vulkan/explicit_layer.d'}`,
    // The machine's own lavapipe, even where there is a GPU.
    VK_LOADER_DRIVERS_SELECT: row.driver || row.icd ? '*' : '*lvp*',
    NODEVICE_SELECT: '1',
    // With extra certificates Node takes twice as long to start, and only the package's tests reach a registry.
    ...(!row.online && { NODE_EXTRA_CA_CERTS: undefined }),
    DISPLAY: '',
    WAYLAND_DISPLAY: '',
  };
}
