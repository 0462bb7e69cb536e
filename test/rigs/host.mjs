// The Linux machine that tests run on, also when they are in Windows Node under Wine.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import koffi from 'koffi';

export const underWine = process.platform === 'win32';

function direct() {
  return {
    controlLayer: koffi
      .load(process.env.VKPRESENT_TEST_LAYER)
      .func('const char *vkpresentTestControl(const char *)'),
    stackLayers: (names) => (process.env.VK_INSTANCE_LAYERS = names),
    clockOffset: () => 0n,
    run: (command, args, input) =>
      execFileSync(command, args.map(String), {
        input,
        stdio: 'pipe',
        timeout: 60_000,
        maxBuffer: 1 << 26,
        env: { ...process.env, LC_ALL: 'C.UTF-8' },
      }),
  };
}

/** Through test/rigs/wine/bridge.cc. */
function bridged() {
  const TABLE = 0x500000000000n;
  const Call = koffi.struct({ request: 'const char *', answer: 'const char *', time: 'int64' });
  const dispatch = koffi.proto('int', ['uint64', 'uint32', koffi.inout(koffi.pointer(Call))]);
  const dispatcher = koffi.decode(
    koffi.load('ntdll.dll').symbol('__wine_unix_call_dispatcher', 'void *'),
    'void *',
  );
  const call = (index, request = '') => {
    const fields = { request, answer: null, time: 0 };
    return Object.assign(fields, { status: koffi.call(dispatcher, dispatch, TABLE, index, fields) });
  };
  // Wine's drive Z is the machine's root.
  process.env.TEMP = 'Z:\\tmp';
  const quoted = (word) =>
    `'${String(word)
      .replace(/^Z:(.*)/s, (_, path) => path.replaceAll('\\', '/'))
      .replaceAll("'", "'\\''")}'`;
  return {
    controlLayer: (line) => call(0, line).answer,
    stackLayers: (names) => call(1, names),
    // Read in this order, it never makes one of the layer's times earlier than it was.
    clockOffset: () =>
      [0, 1, 2].map(() => -BigInt(call(2).time) + process.hrtime.bigint()).reduce((a, b) => (a < b ? a : b)),
    run(command, args, input = '') {
      const folder = mkdtempSync('Z:\\tmp\\vkpresent-test-');
      try {
        writeFileSync(`${folder}/in`, input);
        const line = [command, ...args].map(quoted).join(' ');
        const { status } = call(
          3,
          `cd ${quoted(folder)} && LC_ALL=C.UTF-8 timeout 60 ${line} <in >out 2>err`,
        );
        if (status !== 0) throw new Error(`${line} failed: ${readFileSync(`${folder}/err`, 'utf8')}`);
        return readFileSync(`${folder}/out`);
      } finally {
        rmSync(folder, { recursive: true });
      }
    },
  };
}

/** `clockOffset` is what to add to the layer's times to get those of hrtime. `run` gives a short command's output. */
export const host = underWine ? bridged() : direct();
