// Each presents real frames, and throws if the driver breaks a promise. One that hangs is ended from outside.
import { randomUUID } from 'node:crypto';
import type { Swapchain } from '../device/device-and-swapchain';
import type { PresentOptions } from '../drawing/frame';
import { resultName, VkResult } from '../native/vulkan';
import type { Presentation } from '../presents/presentation';
import { sleep } from '../support/timers';
import { judgeLandings, judgeTimes, type Shown } from './judge';
import { NotOffered, type Stage } from './stage';

const FRAMES = 20;
const TIMED = { frames: 8, learning: 2, apartNs: 103_000_000n };
const WAIT_MS = 50;
const HOLD_MS = 250;

const ms = (ns: bigint): number => Number(ns) / 1e6;

async function show(stage: Stage, swapchain: Swapchain, options?: PresentOptions): Promise<Presentation> {
  stage.step('waiting for an image');
  const frame = await swapchain.acquire();
  frame.clear([0.1, 0.3, 0.5, 1]);
  return frame.present(options);
}

async function showMany(
  stage: Stage,
  swapchain: Swapchain,
  count: number,
  optionsFor?: (index: number) => PresentOptions,
): Promise<Presentation[]> {
  const all: Presentation[] = [];
  while (all.length < count) all.push(await show(stage, swapchain, optionsFor?.(all.length)));
  stage.step('waiting for a present');
  const results = await Promise.all(all.map((each) => each.presented()));
  // A window's first frames may be of a size that the desktop has changed since.
  if (results.filter(({ status }) => status === 'presented').length < count / 2)
    throw new Error(`most frames were ${results.findLast(({ status }) => status !== 'presented')!.status}`);
  return all;
}

async function shownOf(presentation: Presentation): Promise<Shown | undefined> {
  const { status, source, timeNs } = await presentation.presented();
  const { driverNs, waitReturnedNs } = presentation.times;
  if (status !== 'presented' || source === 'queue' || timeNs === null || driverNs === null) return undefined;
  return {
    handedAt: ms(driverNs),
    shownAt: ms(timeNs),
    heardAt: ms(waitReturnedNs ?? process.hrtime.bigint()),
  };
}

function periodOf({ refreshNs, surface }: Swapchain): number {
  if (refreshNs === null || surface === 'headless') throw new NotOffered('this surface has no display times');
  return ms(refreshNs);
}

/** With gaps in the ids, and past 32 bits. */
export async function inOrder(stage: Stage, given?: Swapchain): Promise<string> {
  const swapchain = given ?? (await stage.swapchain());
  const all = await showMany(stage, swapchain, FRAMES, (index) => ({ id: BigInt(index + 1) << 29n }));
  const ends = all.flatMap(({ times }) => times.waitReturnedNs ?? []);
  if (ends.some((end, at) => end < (ends[at - 1] ?? end))) throw new Error('ids completed out of order');
  return `${FRAMES} presented in order`;
}

export async function waits(stage: Stage): Promise<string> {
  const swapchain = await stage.swapchain();
  await inOrder(stage, swapchain);
  const [{ id }] = (await showMany(stage, swapchain, 1)) as [Presentation];
  stage.step('waiting for an id that is past');
  const past = await swapchain.askDriverToWait(id, WAIT_MS);
  if (past < 0 || past === VkResult.TIMEOUT) throw new Error(`a wait for a past id gave ${resultName(past)}`);
  // The second version may not be asked for an id that is still to come.
  if (swapchain.mechanisms.wait !== 'VK_KHR_present_wait') return 'waits end, in order';
  stage.step('waiting for a wait to time out');
  const future = await swapchain.askDriverToWait(id + 1n, WAIT_MS);
  // Mesa on X11 says that, and the library allows for it.
  if (future === VkResult.ERROR_DEVICE_LOST) await showMany(stage, swapchain, 2);
  else if (future !== VkResult.TIMEOUT)
    throw new Error(`a wait for an id never presented gave ${resultName(future)}`);
  return 'waits end, in order, and time out';
}

export async function fences(stage: Stage): Promise<string> {
  const all = await showMany(stage, await stage.swapchain(), FRAMES);
  stage.step('waiting for a fence');
  // The image on show may be kept until another replaces it.
  const due = all.slice(0, -1);
  await Promise.all(due.map((each) => each.released()));
  const silent = due.filter(({ times }) => times.releasedNs === null).length;
  if (silent > 0) throw new Error(`${silent} fences never signalled`);
  return `${due.length} signalled`;
}

export async function displayTimes(stage: Stage): Promise<string> {
  const swapchain = await stage.swapchain();
  const all = await showMany(stage, swapchain, 2 * FRAMES);
  const period = periodOf(swapchain);
  const { source } = await all.at(-1)!.presented();
  if (swapchain.mechanisms.schedule !== 'timer' && source !== 'present-timing')
    throw new Error('the driver gave no times');
  const shown = (await Promise.all(all.map(shownOf))).filter((each) => each !== undefined);
  // A desktop may have variable refresh, and a wait ends some time after its refresh.
  return judgeTimes(shown, period, swapchain.surface === 'display' && source === 'present-timing');
}

export async function timedFrames(stage: Stage): Promise<string> {
  const swapchain = await stage.swapchain();
  await showMany(stage, swapchain, FRAMES);
  const [period, start] = [periodOf(swapchain), process.hrtime.bigint()];
  const timeOf = (index: number): bigint => start + BigInt(index + 1) * TIMED.apartNs;
  const all = await showMany(stage, swapchain, TIMED.frames, (index) => ({ atNs: timeOf(index) }));
  const errors = (await Promise.all(all.map(shownOf))).flatMap((shown, index) =>
    shown && index >= TIMED.learning ? shown.shownAt - ms(timeOf(index)) : [],
  );
  return judgeLandings(errors, period);
}

export async function recreation(stage: Stage): Promise<string> {
  const swapchain = await stage.swapchain();
  const { width, height, imageCount, presentModes, surface } = swapchain;
  const changes = [
    { imageCount: imageCount + 1 },
    ...(surface === 'display' ? [] : [{ width: width + 32, height: height + 18 }]),
    ...presentModes.toReversed().map((presentMode) => ({ presentMode })),
    { imageCount },
  ];
  for (const change of changes) {
    // With frames still on their way.
    for (let count = 0; count < 3; count++) await show(stage, swapchain);
    stage.step('recreating the swapchain');
    await swapchain.configure(change);
  }
  await showMany(stage, swapchain, FRAMES / 2);
  return `frames go on after ${changes.length} changes`;
}

export async function barrier(stage: Stage, mechanism: 'hardware' | 'software'): Promise<string> {
  const options = { barrier: { group: `check-${randomUUID()}`, members: 2, mechanism } };
  const [first, second] = [await stage.swapchain(options), await stage.swapchain(options)];
  const alone = await show(stage, first);
  stage.step('holding a frame');
  if (
    await Promise.race([alone.presented(), sleep(HOLD_MS)]).then(
      (result) => result && result.source !== 'queue',
    )
  )
    throw new Error('a frame was shown before its set was full');
  const other = await show(stage, second);
  stage.step('waiting for a full set');
  for (const each of [alone, other]) await each.presented();
  return 'it holds a frame until its set is full';
}
