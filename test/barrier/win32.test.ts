import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { barrierSuite } from '../rigs/barrier-suite';
import { expectEvent, expectInStep, memberElsewhere, memberHere, newGroup } from '../rigs/barrier';
import { tempFolder } from '../rigs/processes';
import { device, row } from '../rigs/rig';

describe('between processes, over named pipes', () => {
  const prepare = () => {
    const group = newGroup();
    return (options) => memberElsewhere({ group, ...options });
  };
  barrierSuite(prepare, { processes: true });
});

describe('over Redis', () => {
  barrierSuite(async () => {
    const [group, gpu] = [newGroup(), await device()];
    return (options) => memberHere({ group, url: row.redis, ...options }, gpu);
  });
});

test("a newcomer clears a dead member's file away, and one that closes leaves none", async () => {
  const parent = tempFolder();
  const add = () => memberElsewhere(true, { env: { VKPRESENT_BARRIER_DIR: parent } });
  const files = () => readdirSync(join(parent, 'vkpresent-barrier'));
  const [dead, a] = [await add(), await add()];
  dead.child.kill();
  await expectEvent(a, { type: 'left', member: dead.name });
  const b = await add();
  expect(files()).toHaveLength(2);
  await expectInStep([a, b]);
  await a.close();
  expect(files()).toEqual([expect.stringContaining(b.name)]);
});
