import {
  chooseColours,
  depthsOffered,
  PLAIN,
  type Colour,
  type PreferredColour,
  type Offers,
} from '../colour/choose';
import { packMetadata, type HdrMetadata } from '../colour/metadata';
import { SPACES, type ColorSpace } from '../colour/spaces';
import { Pipelines } from '../drawing/pipelines';
import type { DeviceContext } from '../driver/context';
import { messageOf, VulkanError } from '../errors';
import type { SurfaceFormat } from '../native/addon';
import { call, request } from '../native/channel';
import { VkFormat } from '../native/vulkan';
import type { Rotation } from '../support/size';
import { warn } from '../support/text';
import type { SurfaceKind } from '../window/platform';
import type { RequestedSettings } from './options';

// With these, a driver may be turning down the format, though it has listed it.
const REFUSALS: readonly unknown[] = [
  'VK_ERROR_INITIALIZATION_FAILED',
  'VK_ERROR_FORMAT_NOT_SUPPORTED',
  'VK_ERROR_UNKNOWN',
];

/** What a swapchain's colour is preferred to be, and what it is. */
export class Colouring {
  /** Of the swapchain that was last made. */
  current: Colour;
  metadata: HdrMetadata | undefined;
  preferred: PreferredColour = PLAIN;
  #spaces: readonly ColorSpace[] | undefined;
  #toldOfLack = false;
  #toldOfRefusal = false;
  #hasBeenHdr = false;

  constructor(
    private readonly id: number,
    private readonly device: DeviceContext,
    private offers: Offers,
    private readonly kind: SurfaceKind,
    private readonly rotation: Rotation,
  ) {
    [this.current] = chooseColours(PLAIN, offers);
  }

  get spaces(): readonly ColorSpace[] {
    return (this.#spaces ??= Object.freeze(Object.keys(depthsOffered(this.offers)) as ColorSpace[]));
  }

  /** Whether the choice depends on the monitor's showing HDR. */
  get followsMonitor(): boolean {
    return new Set(this.preferred.spaces.map((space) => SPACES[space].isHdr)).size > 1;
  }

  /** See `keepsHdrOnDisplay`. */
  get displayKeepsHdr(): boolean {
    return this.kind === 'display' && this.device.quirks.keepsHdrOnDisplay === true;
  }

  /** Throws if the surface cannot serve the change. The function takes it, and says whether that needs a new swapchain. */
  async consider({ colorSpaces, bitDepth }: RequestedSettings): Promise<() => boolean> {
    if (!colorSpaces && !bitDepth) return () => false;
    const preferred = {
      spaces: colorSpaces ?? this.preferred.spaces,
      depth: bitDepth ?? this.preferred.depth,
    };
    const [{ space, depth }] = await this.#choose(preferred);
    return () => {
      this.preferred = preferred;
      return space !== this.current.space || depth !== this.current.depth;
    };
  }

  /** Makes the next swapchain, in the first colour that the driver takes. If it takes none, the first refusal is thrown. */
  async apply<Made>(make: (format: SurfaceFormat) => Promise<Made>): Promise<Made> {
    const colours =
      this.preferred === PLAIN ? chooseColours(PLAIN, this.offers) : await this.#choose(this.preferred);
    let refusal: unknown;
    for (const colour of colours) {
      try {
        const made = await make(await this.#prepare(colour));
        this.current = colour;
        this.sendMetadata();
        if (refusal && !this.#toldOfRefusal) {
          this.#toldOfRefusal = true;
          warn(
            'FALLBACK',
            `The driver refused ${colours[0].space} at ${colours[0].depth} bits, so as a fallback frames are ${colour.space} at ${colour.depth}. ${messageOf(refusal)}`,
          );
        }
        return made;
      } catch (error) {
        if (!(error instanceof VulkanError && REFUSALS.includes(error.result))) throw error;
        refusal ??= error;
      }
    }
    throw refusal;
  }

  async #prepare(colour: Colour): Promise<SurfaceFormat> {
    const { surface, linear, format } = colour;
    const pipelines = Pipelines.of(this.device);
    await pipelines.expect(format);
    const standIn =
      linear || this.rotation !== 0
        ? {
            ...(linear ?? { gain: 1, encoded: false }),
            quarterTurns: this.rotation / 90,
            shader: await pipelines.own('finish', surface.format),
            format: VkFormat[format],
          }
        : undefined;
    return { format: VkFormat[surface.format], colorSpace: surface.colorSpace, standIn };
  }

  /** After each new swapchain, and each change. An SDR one has use for it only in tone mapping. */
  sendMetadata(): void {
    const { space } = this.current;
    this.#hasBeenHdr ||= SPACES[space].isHdr;
    if (this.displayKeepsHdr && this.#hasBeenHdr && !SPACES[space].isHdr)
      call('setHdrMetadata', this.id, packMetadata(space, {}, false));
    if (!this.metadata || !SPACES[space].isHdr) return;
    if (this.device.extensions.includes('VK_EXT_hdr_metadata'))
      call('setHdrMetadata', this.id, packMetadata(space, this.metadata, this.kind === 'wayland'));
    else if (!this.#toldOfLack) {
      this.#toldOfLack = true;
      warn(
        'FALLBACK',
        `${this.device.name} lacks VK_EXT_hdr_metadata, so the display is told nothing of hdrMetadata.`,
      );
    }
  }

  /** What a surface has changes with its monitor, and with the desktop's HDR switch. */
  async #choose(preferred: PreferredColour): Promise<[Colour, ...Colour[]]> {
    this.offers = { ...this.offers, ...(await request('listFormats', this.id)) };
    this.#spaces = undefined;
    return chooseColours(preferred, this.offers);
  }
}
