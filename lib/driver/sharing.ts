// Which pictures a device can take from others without a copy through memory.
import { FORMATS, PICTURE_FORMATS, type PictureFormat, type PixelFormat } from '../colour/formats';
import type { Adapter, DmaBufLayout } from '../native/addon';
import { VkFormat } from '../native/vulkan';
import { system } from '../system';

/** The formats that a dma-buf can have. */
export type DmaBufFormat = PixelFormat | 'nv12' | 'p010';

/** @internal */
export const DMA_BUF_FORMATS = PICTURE_FORMATS.filter(
  (format) => FORMATS[format].planes.length < 3,
) as DmaBufFormat[];

/** @internal */
export const PIXEL_FORMATS = PICTURE_FORMATS.filter(
  (format) => FORMATS[format].planes.length === 1,
) as PixelFormat[];

const FOR_SHARED = ['VK_KHR_external_memory_fd'];
const FOR_DMA_BUFS = [
  ...FOR_SHARED,
  'VK_EXT_external_memory_dma_buf',
  'VK_EXT_image_drm_format_modifier',
  'VK_KHR_image_format_list',
  'VK_EXT_queue_family_foreign',
];

/** @internal */
export class Sharing {
  constructor(private readonly adapter: Adapter) {}

  /** To enable. */
  get extensions(): string[] {
    return [FOR_DMA_BUFS, FOR_SHARED].find((names) => !this.#whyNot(names)) ?? [];
  }

  get sharedFormats(): PixelFormat[] {
    return PIXEL_FORMATS.filter((format) => !this.whyNotShared(format));
  }

  whyNotShared(format: PixelFormat): string | undefined {
    const canExport = this.adapter.sharedFormats.includes(VkFormat[format]);
    return (
      this.#whyNot(FOR_SHARED) ??
      (canExport ? undefined : `${this.adapter.name} cannot export an image in ${format}`)
    );
  }

  get whyNoDmaBufs(): string | undefined {
    return this.#whyNot(FOR_DMA_BUFS);
  }

  /** Each plane of YUV is imported by itself, which leaves no place for a modifier's planes of its own. */
  layoutsOf(format: PictureFormat): DmaBufLayout[] {
    const [first, ...others] = FORMATS[format].planes.map((texel) =>
      this.adapter.dmaBufLayouts.filter((layout) => layout.format === VkFormat[texel] && !this.whyNoDmaBufs),
    );
    return first!.filter(({ modifier, planes }) =>
      others.every(
        (layouts) =>
          planes === 1 && layouts.some((other) => other.modifier === modifier && other.planes === 1),
      ),
    );
  }

  #whyNot(extensions: readonly string[]): string | undefined {
    const lacking = extensions.filter((name) => !this.adapter.extensions.includes(name));
    if (system.notLinux) return `sharing images ${system.notLinux.slice(0, -1)}`;
    return lacking.length > 0 ? `${this.adapter.name} lacks ${lacking.join(', ')}` : undefined;
  }
}

/** @internal As the kernel's headers write them. */
export const spellModifier = (modifier: bigint): string => `0x${modifier.toString(16)}`;
