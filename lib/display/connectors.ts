// What the kernel knows of a display and Vulkan does not say: its connector, and which modes are interlaced.
import type { DisplayReport, ModeReport } from '../native/addon';

// By their DRM_MODE_CONNECTOR_* values, as /sys/class/drm spells them.
const TYPES =
  'Unknown VGA DVI-I DVI-D DVI-A Composite SVIDEO LVDS Component DIN DP HDMI-A HDMI-B TV eDP Virtual DSI DPI Writeback SPI USB'.split(
    ' ',
  );

export function connectorOf({ connector, name }: DisplayReport): string | null {
  if (connector) return `${TYPES[connector.type] ?? 'Unknown'}-${connector.number}`;
  // NVIDIA's driver ends a display's name with its own name for the connector.
  return /\(([A-Za-z-]+-\d+(?:\.\d+)*)\)\s*$/.exec(name)?.[1] ?? null;
}

const isAlike = (a: ModeReport, b: ModeReport): boolean =>
  a.width === b.width && a.height === b.height && Math.abs(a.millihertz - b.millihertz) <= 1;

/**
 * To Vulkan, 1080i50 and 1080p25 look alike. Mesa adds modes in the kernel's order as it meets them, and keeps
 * those of earlier monitors. So each new handle is the first of the kernel's like modes that no older one is.
 */
export function noteInterlacing({ modes, connector }: DisplayReport, known: Map<bigint, boolean>): void {
  const left = [...(connector?.modes ?? [])];
  for (const mode of modes.toSorted((a, b) => Number(known.has(b.handle)) - Number(known.has(a.handle)))) {
    const at = left.findIndex(
      (each) => isAlike(each, mode) && each.interlaced === (known.get(mode.handle) ?? each.interlaced),
    );
    if (at >= 0) known.set(mode.handle, left.splice(at, 1)[0]!.interlaced);
  }
}
