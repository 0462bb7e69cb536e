// Debian's redis-server on loopback, for tests and benchmarks.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';

export async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

export async function spawnRedis({ port = undefined, args = [] } = {}) {
  port ??= await freePort();
  const settings = ['--bind', '127.0.0.1', '--port', port, '--save', '', '--dbfilename', 'vkpresent-none'];
  const child = spawn('redis-server', [...settings, ...args].map(String), { cwd: tmpdir() });
  const ended = once(child, 'close');
  let printed = '';
  await new Promise((resolve, reject) => {
    child.stdout.on('data', (text) => /ready to accept/i.test((printed += text)) && resolve());
    ended.then(() => reject(new Error(`redis-server did not start:\n${printed}`)), reject);
  });
  return { child, port, url: `redis://127.0.0.1:${port}`, close: () => child.kill('SIGKILL') && ended };
}
