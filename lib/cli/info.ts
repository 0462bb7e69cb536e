import type { Command } from 'commander';
import { whyLocksNothing } from '../barrier/plan';
import { depthsOffered, spellDepths } from '../colour/choose';
import { Cards } from '../device/cards';
import { standInOn } from '../device/displays';
import type { DeviceInfo } from '../device/info';
import { noneIfNoDriver, withInstance, type Candidate } from '../device/instance';
import { checkDeviceOptions } from '../device/options';
import { publicPart, spellModes, type DirectDisplay } from '../display/choose';
import { whyNoDisplay } from '../display/refusals';
import { driverAdvice, hasCode, messageOf } from '../errors';
import { newId } from '../native/channel';
import { withDriverTimeout } from '../support/deadline';
import { chooseMechanisms, labelOf, type Mechanisms } from '../swapchain/mechanisms';
import { system } from '../system';
import { displayOf, PLATFORMS } from '../window/platform';
import { SurfaceTarget } from '../window/surface-target';
import { ensureDisplay } from './display';

type SurfaceInfo =
  | {
      mechanisms: Mechanisms;
      displayTime: string | null;
      presentModes: string[];
      colorSpaces: ReturnType<typeof depthsOffered>;
    }
  | { unavailable: string };
type DeviceReport = DeviceInfo & { surfaces: Record<string, SurfaceInfo>; displays?: DirectDisplay[] };

const PRESENT_EXTENSION = /present|swapchain|calibrated/;

async function describeSurface(candidate: Candidate, target: SurfaceTarget): Promise<SurfaceInfo> {
  if (candidate.flaw) return { unavailable: candidate.flaw };
  try {
    const surface = await candidate.probe(target);
    if (typeof surface === 'string') return { unavailable: surface };
    const { features: available, hasFeedback } = surface;
    const { mechanisms, features } = chooseMechanisms(surface, candidate.extensions);
    const sources = [
      features.includes('presentTiming') && 'present-timing',
      hasFeedback && 'compositor',
      mechanisms.wait !== 'queue' && surface.waitSeesDisplay && 'present-wait',
    ];
    return {
      mechanisms: {
        ...mechanisms,
        barrier:
          available.includes('presentBarrier') && !whyLocksNothing(target)
            ? 'VK_NV_present_barrier'
            : 'software',
      },
      displayTime: target.kind === 'headless' ? null : (sources.find((source) => source !== false) ?? null),
      presentModes: [...surface.modes],
      colorSpaces: depthsOffered(surface.offers),
    };
  } catch (error) {
    return { unavailable: messageOf(error) };
  }
}

async function survey(): Promise<DeviceReport[]> {
  const targets: SurfaceTarget[] = [];
  const { allowed } = checkDeviceOptions(undefined);
  // Devices can be listed without any display, so a missing one only shortens the report.
  const orNone = (error: unknown): undefined => {
    if (!hasCode(error, 'ERR_VK_NO_DISPLAY')) throw error;
    console.error(error.message);
    return undefined;
  };
  const display = await ensureDisplay().catch(orNone);
  try {
    for (const platform of PLATFORMS.filter(displayOf)) {
      const window = await SurfaceTarget.hidden({ platform }).catch(orNone);
      if (window) targets.push(window);
    }
    targets.push(SurfaceTarget.headless());
    return await withInstance({ id: newId(), validation: false, allowed }, async (candidates) => {
      const devices: DeviceReport[] = [];
      for (const candidate of candidates) {
        const surfaces: DeviceReport['surfaces'] = {};
        for (const target of targets) surfaces[target.kind] = await describeSurface(candidate, target);
        devices.push({ ...candidate.info, surfaces });
      }
      return devices;
    }).catch(noneIfNoDriver);
  } finally {
    for (const target of targets) await target.release();
    await display?.close();
  }
}

/** Adds each GPU's direct displays, or the reason why it has none. */
async function addDisplays(devices: DeviceReport[]): Promise<void> {
  const gpus = devices.filter(({ type }) => type !== 'software');
  if (gpus.length === 0 || system.notLinux) return;
  const { allowed } = checkDeviceOptions(undefined);
  const hasGpuDriver = await Cards.briefly(async (cards) => {
    const [candidates, all] = [cards.candidates({ allowed }), await cards.list()];
    for (const gpu of gpus) {
      const own = all.filter(({ adapter }) => adapter === gpu.index);
      gpu.displays = own.map(publicPart);
      if (own[0])
        gpu.surfaces.display = await describeSurface(
          candidates[gpu.index]!,
          standInOn(own[0], { kind: 'display' }),
        );
    }
    return cards.hasGpuDriver;
  });
  for (const { surfaces } of gpus.filter(({ displays }) => !displays?.length))
    surfaces.display = { unavailable: (await whyNoDisplay(hasGpuDriver)).message.replaceAll('\n', ' ') };
}

function format({
  index,
  name,
  type,
  driver,
  apiVersion,
  extensions,
  withheld,
  dmaBufFormats,
  sharedFormats,
  surfaces,
  displays = [],
}: DeviceReport): string {
  const importable = Object.entries(dmaBufFormats).map(
    ([name, modifiers]) => `${name}: ${modifiers.join(' ')}`,
  );
  const lines = [
    `${index}: ${name} (${type})`,
    `  driver      ${driver}, Vulkan ${apiVersion}`,
    `  extensions  ${extensions.filter((extension) => PRESENT_EXTENSION.test(extension)).join('\n              ')}`,
    ...Object.entries(withheld).map(([feature, reason]) => `  off         ${feature}: ${reason}`),
    `  dma-bufs    ${importable.join('\n              ') || 'none'}`,
    `  shares      ${sharedFormats.join(', ') || 'no image'}`,
    ...displays.map(
      (each) =>
        `  display ${each.index}   ${each.connector ? `${each.connector}, ` : ''}${each.name}: ${spellModes(each.modes)}`,
    ),
  ];
  for (const [kind, surface] of Object.entries(surfaces)) {
    if ('unavailable' in surface) {
      lines.push(`  on ${kind}: unavailable: ${surface.unavailable}`);
      continue;
    }
    const jobs = Object.entries(surface.mechanisms) as [string, string][];
    lines.push(
      `  on ${kind}:`,
      ...jobs.map(([job, mechanism]) => `    ${job.padEnd(10)}${labelOf(mechanism)}`),
      `    times     ${surface.displayTime ?? 'no display time'}`,
      `    modes     ${surface.presentModes.join(', ')}`,
      `    colour    ${spellDepths(surface.colorSpaces).replaceAll('), ', ')\n              ')}`,
    );
  }
  return lines.join('\n');
}

export function defineInfo(program: Command): void {
  program
    .command('info')
    .description('list the devices, their extensions, and the mechanisms that each would get')
    .option('--json', 'print JSON, with every extension')
    .action(async ({ json }: { json?: boolean }) => {
      const devices = await withDriverTimeout('listing devices', survey());
      await withDriverTimeout('listing displays', addDisplays(devices));
      if (json) console.log(JSON.stringify({ formatVersion: 1, devices }, null, 2));
      else console.log(devices.map(format).join('\n\n') || `There is no Vulkan device. ${driverAdvice()}`);
    });
}
