import type { Command } from 'commander';
import type { DeviceInfo } from '../device/info';
import { noneIfNoDriver, withInstance, type Candidate } from '../device/instance';
import { checkDeviceOptions } from '../device/options';
import { driverAdvice, hasCode, messageOf } from '../errors';
import { newId } from '../native/channel';
import { patiently } from '../support/patience';
import { chooseMechanisms, labelOf, type Mechanisms } from '../swapchain/mechanisms';
import { connect } from '../window/connect';
import type { NativeWindow } from '../window/native-window';
import { displayOf, PLATFORMS } from '../window/platform';
import { ensureDisplay } from './display';

type SurfaceInfo =
  { mechanisms: Mechanisms; displayTime: string | null; presentModes: string[] } | { unavailable: string };
type DeviceReport = DeviceInfo & { surfaces: Record<string, SurfaceInfo> };

const PRESENT_EXTENSION = /present|swapchain|calibrated/;

async function describeSurface(candidate: Candidate, window: NativeWindow | undefined): Promise<SurfaceInfo> {
  if (candidate.flaw) return { unavailable: candidate.flaw };
  try {
    const surface = await candidate.probe(window);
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
        barrier: available.includes('presentBarrier') ? 'VK_NV_present_barrier' : 'software',
      },
      displayTime: (window && sources.find((source) => source !== false)) ?? null,
      presentModes: [...surface.modes],
    };
  } catch (error) {
    return { unavailable: messageOf(error) };
  }
}

async function survey(): Promise<DeviceReport[]> {
  const windows = new Map<string, NativeWindow | undefined>();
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
      const window = await connect({ platform }, 64, 64).catch(orNone);
      if (window) windows.set(platform, window);
    }
    windows.set('headless', undefined);
    return await withInstance({ id: newId(), validation: false, allowed }, async (candidates) => {
      const devices: DeviceReport[] = [];
      for (const candidate of candidates) {
        const surfaces: DeviceReport['surfaces'] = {};
        for (const [kind, window] of windows) surfaces[kind] = await describeSurface(candidate, window);
        devices.push({ ...candidate.info, surfaces });
      }
      return devices;
    }).catch(noneIfNoDriver);
  } finally {
    for (const window of windows.values()) await window?.close();
    await display?.close();
  }
}

function format({ index, name, type, driver, apiVersion, extensions, surfaces }: DeviceReport): string {
  const lines = [
    `${index}: ${name} (${type})`,
    `  driver      ${driver}, Vulkan ${apiVersion}`,
    `  extensions  ${extensions.filter((extension) => PRESENT_EXTENSION.test(extension)).join('\n              ')}`,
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
      const devices = await patiently('listing devices', survey());
      if (json) console.log(JSON.stringify({ formatVersion: 1, devices }, null, 2));
      else console.log(devices.map(format).join('\n\n') || `There is no Vulkan device. ${driverAdvice()}`);
    });
}
