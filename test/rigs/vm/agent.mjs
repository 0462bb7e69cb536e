// Runs in the guest. Each line that it reads is a function for one of its Node processes to run, as test/rigs/vm.mjs sends them.
import { execSync, fork } from 'node:child_process';
import * as fs from 'node:fs';
import { createRequire } from 'node:module';
import { createInterface } from 'node:readline';

const sh = (command) => execSync(command, { encoding: 'utf8', shell: '/bin/bash' });
const context = { fs, sh, children: {} };

async function run({ id, source, args }) {
  try {
    return { id, value: await (0, eval)(`(${source})`)(context, ...args) };
  } catch (error) {
    return { id, error: `${error.code ?? error.name}: ${error.message}` };
  }
}

if (process.send) {
  // So that no deadline of the library's runs out on an emulated processor.
  const timers = createRequire(import.meta.url)('../../../dist/support/timers.js');
  timers.setTimeout = (action, ms, ...args) => setTimeout(action, ms < 1000 ? ms : ms * 30, ...args);
  Object.assign(context, { vk: await import('vkpresent'), load: (name) => import(name), warnings: [] });
  process.on('warning', ({ message }) => context.warnings.push(message));
  process.on('message', async (call) => process.send(await run(call)));
  process.send({ id: Number(process.argv[2]) });
} else {
  const say = (answer) => console.log(JSON.stringify(answer));
  say({ id: 0 });
  for await (const line of createInterface({ input: process.stdin })) {
    const { to, start, ...call } = JSON.parse(line);
    if (start) {
      context.children[to] = fork(import.meta.filename, [call.id], {
        ...start,
        stdio: ['ignore', 2, 2, 'ipc'],
      });
      context.children[to]
        .on('message', say)
        .on('exit', (code, signal) => say({ ended: to, how: code ?? signal }));
    } else if (to)
      context.children[to].send(call, (error) => error && say({ id: call.id, error: error.message }));
    else void run(call).then(say);
  }
}
