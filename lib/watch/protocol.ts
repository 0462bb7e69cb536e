// The lines that native/layer/surface_watch.cc sends. Any program of the user's can connect, so all is checked.
import type { Observation } from '../bench/record/meter';
import type { Run, Report } from '../bench/report';
import { UNKNOWN } from '../bench/report';
import { PRESENT_STATUSES, TIME_SOURCES, WATCH_PROTOCOL } from '../native/numbers';
import { namesOf, VkPresentMode } from '../native/vulkan';

export const LONGEST_LINE = 2048;
const DEVICE_TYPES = ['other', 'integrated', 'discrete', 'virtual', 'software'] as const;
const SURFACES = ['wayland', 'x11', 'headless', 'display', 'other'];

export interface SwapchainNews {
  kind: 'swapchain';
  process: string;
  pid: number;
  /** Names its surface. */
  key: string;
  /** The program's `DISPLAY`. */
  xDisplay: string;
  device: Report['device'];
  settings: Pick<Run, 'surface' | 'width' | 'height' | 'presentMode' | 'maxFrameLatency' | 'mechanisms'>;
}

export type News =
  | SwapchainNews
  | { kind: 'present'; serial: number; calledNs: bigint }
  | { kind: 'frame'; serial: number; seen: Observation; presentMode: string }
  | { kind: 'end'; key: string; serial: number };

function malformed(): never {
  throw new Error('a line that is malformed');
}

const big = (field = ''): bigint => (/^\d{1,20}$/.test(field) ? BigInt(field) : malformed());
const count = (field = ''): number => (/^\d{1,15}$/.test(field) ? Number(field) : malformed());
const time = (field = ''): bigint | null => (big(field) > 8n * 10n ** 18n ? malformed() : big(field) || null);
const modeOf = (field = ''): string => namesOf(VkPresentMode, [count(field)])[0] ?? UNKNOWN;

function swapchainOf([
  version,
  process = '',
  pid,
  name = '',
  type,
  driver,
  api,
  surface = '',
  width,
  height,
  mode,
  waits,
  feedback,
  fences,
  key = '',
  xDisplay = '',
]: string[]): SwapchainNews {
  if (version !== String(WATCH_PROTOCOL)) throw new Error("another version of the layer's protocol");
  const [apiVersion, hasWaits] = [count(api), count(waits) === 1];
  const fallback = count(feedback) === 1 ? 'wayland-feedback' : 'queue';
  return {
    kind: 'swapchain',
    process,
    pid: count(pid),
    key,
    xDisplay,
    device: {
      name,
      type: DEVICE_TYPES[count(type)] ?? 'other',
      driver: driver === '' ? UNKNOWN : driver!,
      apiVersion: [(apiVersion >>> 22) & 0x7f, (apiVersion >>> 12) & 0x3ff, apiVersion & 0xfff].join('.'),
    },
    settings: {
      surface: SURFACES.includes(surface) ? surface : malformed(),
      width: count(width),
      height: count(height),
      presentMode: modeOf(mode),
      maxFrameLatency: 0,
      mechanisms: {
        id: hasWaits ? 'VK_KHR_present_id' : 'library',
        wait: hasWaits ? 'VK_KHR_present_wait' : fallback,
        fence: count(fences) === 1 ? 'VK_EXT_swapchain_maintenance1' : UNKNOWN,
      },
    },
  };
}

/** Throws an Error that says what came. */
export function parseNews(line: string): News {
  const [kind, ...fields] = line.split('\t');
  if (kind === 'swapchain') return swapchainOf(fields);
  if (kind === 'end') return { kind, key: fields[0] ?? '', serial: count(fields[1]) };
  if (kind === 'present') return { kind, serial: count(fields[0]), calledNs: time(fields[1]) ?? malformed() };
  const [serial, id, calledAt, returnedAt, status, source, shownAt, refresh, releasedAt, mode] = fields;
  if (kind !== 'frame' || count(source) >= TIME_SOURCES.length) malformed();
  const presentNs = time(calledAt) ?? malformed();
  const seen = {
    id: big(id),
    status: PRESENT_STATUSES[count(status)] ?? malformed(),
    source: TIME_SOURCES[count(source)] ?? null,
    startNs: null,
    presentNs,
    driverNs: presentNs,
    queuedNs: time(returnedAt),
    releasedNs: time(releasedAt),
    displayNs: time(shownAt),
    refreshNs: time(refresh),
  };
  return { kind, serial: count(serial), seen, presentMode: modeOf(mode) };
}
