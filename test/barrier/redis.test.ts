import { join } from 'node:path';
import { expect, test } from 'vitest';
import {
  expectEvent,
  expectFlips,
  expectInStep,
  expectRejoin,
  memberElsewhere,
  newGroup,
  startRedis,
} from '../rigs/barrier';
import { output, runNode, tempFolder } from '../rigs/processes';
import { freePort } from '../rigs/redis.mjs';
import { code, rig } from '../rigs/rig';
import { barrierSuite } from '../rigs/barrier-suite';

barrierSuite(
  async () => {
    const [group, { url }] = [newGroup(), await startRedis()];
    return (options) => memberElsewhere({ group, url, ...options });
  },
  { processes: true },
);

const pair = async (barrier, options = {}) => [
  await memberElsewhere(barrier, options),
  await memberElsewhere(barrier, options),
];

test('the client is not loaded for a program that does not use it', async () => {
  const script =
    "require('vkpresent'); require('./dist/barrier/membership.js'); console.log(Object.keys(require.cache).filter((path) => path.includes('@redis')))";
  expect((await runNode(['-e', script])).stdout).toBe('[]\n');
});

test("the server's password is used, and a wrong one is a clear error that does not show it", async () => {
  const { port } = await startRedis({ args: ['--requirepass', 'right/p@ss'] });
  const members = await pair({ url: `redis://:right%2Fp%40ss@127.0.0.1:${port}/3` });
  for (const [credentials, problem] of [
    [':hunter2@', /WRONGPASS/],
    ['', /NOAUTH/],
  ]) {
    const error = await rig({ barrier: { url: `redis://${credentials}127.0.0.1:${port}/3` } }).catch(
      (each) => each,
    );
    expect(error).toMatchObject({ ...code('BARRIER'), message: expect.stringMatching(problem) });
    expect(JSON.stringify(error, Object.getOwnPropertyNames(error))).not.toContain('hunter2');
  }
  await expectInStep(members);
});

test('a server that is not there is an error at once', async () => {
  const url = `redis://:hunter2@127.0.0.1:${await freePort()}`;
  await expect(rig({ barrier: { url } })).rejects.toMatchObject({
    ...code('BARRIER'),
    message: expect.stringMatching(/^(?!.*hunter2).*ECONNREFUSED/),
  });
});

test('rediss:// uses TLS, and refuses a certificate that it does not trust', async () => {
  const [key, certificate] = ['key.pem', 'certificate.pem'].map((name) => join(tempFolder(), name));
  output(
    'openssl',
    'req',
    '-x509',
    '-newkey',
    'ec',
    '-pkeyopt',
    'ec_paramgen_curve:P-256',
    '-nodes',
    '-subj',
    '/CN=test',
    '-addext',
    'subjectAltName=IP:127.0.0.1',
    '-keyout',
    key,
    '-out',
    certificate,
  );
  const port = await freePort();
  await startRedis({
    port: 0,
    args: [
      '--tls-port',
      port,
      '--tls-key-file',
      key,
      '--tls-cert-file',
      certificate,
      '--tls-auth-clients',
      'no',
    ],
  });
  const url = `rediss://127.0.0.1:${port}`;
  await expect(rig({ barrier: { url } })).rejects.toThrow(/self-signed/);
  await expectInStep(await pair({ url }, { env: { NODE_EXTRA_CA_CERTS: certificate } }));
});

test('garbage and an oversized message on the channel are reported, and harm no member', async () => {
  const { url, port } = await startRedis();
  const members = await pair({ url, group: 'wall' });
  for (const [text, problem] of [
    ['nonsense', 'not JSON'],
    ['x'.repeat(20_000), 'more than 8192 bytes'],
  ]) {
    const reported = async () =>
      output('redis-cli', '-p', port, 'publish', 'vkpresent:barrier:0:{wall:}', text) &&
      (await members[0].events());
    await expect
      .poll(reported, { interval: 100 })
      .toContainEqual(expect.objectContaining({ type: 'error', message: expect.stringContaining(problem) }));
  }
  await expectInStep(members);
});

test('when the server restarts, members hear of it, and go on in step', async () => {
  const server = await startRedis();
  const [a, b] = await pair({ url: server.url });
  await a.present();
  await server.close();
  for (const member of [a, b]) await expectEvent(member, { type: 'disconnected' });
  await startRedis({ port: server.port });
  for (const member of [a, b]) await expectEvent(member, { type: 'reconnected' });
  await expectFlips([a, b], [0, 0]);
  await b.present();
  await expectFlips([a, b], [1, 1]);
});

test('when the server falls silent, members that have timeoutMs run free, and meet again', async () => {
  const server = await startRedis();
  const [a, b] = await pair({ url: server.url, timeoutMs: 300 });
  server.child.kill('SIGSTOP');
  for (const member of [a, b]) await expectEvent(member, { type: 'disconnected' });
  await a.present();
  await expectFlips([a, b], [1, 0]);
  server.child.kill('SIGCONT');
  for (const member of [a, b]) await expectEvent(member, { type: 'reconnected' });
  await expectRejoin(a, b.name);
});

test.each([
  ['OOM', ['config', 'set', 'maxmemory', '1'], ['config', 'set', 'maxmemory', '0']],
  ['READONLY', ['replicaof', '127.0.0.1', await freePort()], ['replicaof', 'no', 'one']],
  ['NOPERM', ['acl', 'setuser', 'default', '-publish'], ['acl', 'setuser', 'default', '+publish']],
])(
  "a server's refusal with %s is reported in its words, and members go on once it ends",
  async (word, begin, end) => {
    const { url, port } = await startRedis();
    const members = await pair({ url });
    output('redis-cli', '-p', port, ...begin);
    for (const member of members)
      await expectEvent(member, { type: 'error', message: expect.stringContaining(word) });
    output('redis-cli', '-p', port, ...end);
    for (const member of members) await expectEvent(member, { type: 'reconnected' });
    await expectInStep(members);
  },
);

test('an IPv6 address works', async () => {
  const { port } = await startRedis();
  await expectInStep(await pair({ url: `redis://[::ffff:127.0.0.1]:${port}` }));
});
