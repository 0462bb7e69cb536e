import {
  chooseColour,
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
import type { SurfaceFormat } from '../native/addon';
import { call, request } from '../native/channel';
import { VkFormat } from '../native/vulkan';
import { warn } from '../support/text';
import type { RequestedSettings } from './options';

/** What a swapchain's colour is preferred to be, and what it is. */
export class Colouring {
  /** Of the swapchain that was last made. */
  current: Colour;
  metadata: HdrMetadata | undefined;
  preferred: PreferredColour = PLAIN;
  #spaces: readonly ColorSpace[] | undefined;
  #toldOfLack = false;

  constructor(
    private readonly id: number,
    private readonly device: DeviceContext,
    private offers: Offers,
    private readonly onWayland: boolean,
  ) {
    this.current = chooseColour(PLAIN, offers);
  }

  get spaces(): readonly ColorSpace[] {
    return (this.#spaces ??= Object.freeze(Object.keys(depthsOffered(this.offers)) as ColorSpace[]));
  }

  /** Throws if the surface cannot serve the change. The function takes it, and says whether that needs a new swapchain. */
  async consider({ colorSpaces, bitDepth }: RequestedSettings): Promise<() => boolean> {
    if (!colorSpaces && !bitDepth) return () => false;
    const preferred = {
      spaces: colorSpaces ?? this.preferred.spaces,
      depth: bitDepth ?? this.preferred.depth,
    };
    const { space, depth } = await this.#choose(preferred);
    return () => {
      this.preferred = preferred;
      return space !== this.current.space || depth !== this.current.depth;
    };
  }

  /** For the next swapchain: its colour, and what the addon is told of it. */
  async plan(): Promise<[Colour, SurfaceFormat]> {
    const colour =
      this.preferred === PLAIN ? chooseColour(PLAIN, this.offers) : await this.#choose(this.preferred);
    const { surface, linear, format } = colour;
    const pipelines = Pipelines.of(this.device);
    await pipelines.expect(format);
    const standIn = linear
      ? { ...linear, shader: await pipelines.own('linear', surface.format), format: VkFormat[format] }
      : undefined;
    return [colour, { format: VkFormat[surface.format], colorSpace: surface.colorSpace, standIn }];
  }

  /** After each new swapchain, and each change. An SDR one has use for it only in tone mapping. */
  sendMetadata(): void {
    const { space } = this.current;
    if (!this.metadata || !SPACES[space].isHdr) return;
    if (this.device.extensions.includes('VK_EXT_hdr_metadata'))
      call('setHdrMetadata', this.id, packMetadata(space, this.metadata, this.onWayland));
    else if (!this.#toldOfLack) {
      this.#toldOfLack = true;
      warn(
        'FALLBACK',
        `${this.device.name} lacks VK_EXT_hdr_metadata, so the display is told nothing of hdrMetadata.`,
      );
    }
  }

  /** What a surface has changes with its monitor, and with the desktop's HDR switch. */
  async #choose(preferred: PreferredColour): Promise<Colour> {
    this.offers = { ...this.offers, formats: await request('listFormats', this.id) };
    this.#spaces = undefined;
    return chooseColour(preferred, this.offers);
  }
}
