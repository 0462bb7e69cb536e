/**
 * Put frames on a screen from Node, and know when they got there.
 *
 * @packageDocumentation
 */
/// <reference types="node" preserve="true" />
/// <reference lib="esnext.disposable" preserve="true" />

export { listDirectDisplays } from './device/displays';
export { listDevices, openDevice } from './device/open';
export { openInput } from './device/open-input';
export { VulkanError, type ErrorCode } from './errors';
export { limits } from './limits';
export { listMonitors, type Monitor } from './window/monitors';
export { openWindow, type Window, type CloseRequest, type WindowEvents } from './window/window';

export type { BarrierEvent } from './barrier/events';
export type { BarrierOptions } from './barrier/options';
export type { PixelFormat, BitDepth, YuvFormat } from './colour/formats';
export type { HdrMetadata } from './colour/metadata';
export type { ChromaSiting, ColourMatrix, ColourRange, SourceColour } from './colour/source';
export type { ColorSpace, SourceColorSpace } from './colour/spaces';
export type { Device, DeviceEvents, Swapchain, SwapchainEvents } from './device/device-and-swapchain';
export type { ValidationMessage } from './device/inbox';
export type { DeviceHandles, DeviceInfo, DeviceType } from './device/info';
export type { DeviceOptions } from './device/options';
export type { RejectedDevice } from './device/rejections';
export type { DirectDisplay, DisplayMode, DisplayTarget } from './display/choose';
export type { DmaBuf } from './drawing/dma-buf';
export type { DrawImageOptions, Frame, FrameHandles, PresentOptions } from './drawing/frame';
export type { GpuImage, SharedImage, SharedImageOptions, SharedMemory } from './drawing/images';
export type { Placement } from './drawing/placement';
export type { PlaneLayout } from './drawing/planes';
export type { Shader } from './drawing/shader';
export type { ImageLike, UploadLayout } from './drawing/upload';
export type { Feature } from './driver/features';
export type { DmaBufFormat } from './driver/sharing';
export type { DirectInputEvents, Input } from './input/direct-input';
export type {
  FocusChange,
  InputEvents,
  KeyInput,
  Modifiers,
  PointerInput,
  TextInput,
  TimedEvent,
  VisibilityChange,
  WheelInput,
} from './input/events';
export type { Presentation } from './presents/presentation';
export type {
  PixelValues,
  Pixels,
  PresentResult,
  PresentTimes,
  QueuedResult,
  TimeSource,
} from './presents/results';
export type { Resource } from './support/resource';
export type { Rect, Rotation } from './support/size';
export type { WaitOptions } from './support/waiters';
export type { Fallback, Mechanisms } from './swapchain/mechanisms';
export type { Pacing, PresentMode, SwapchainChanges, SwapchainOptions } from './swapchain/options';
export type { CursorName } from './window/cursors';
export type { WindowOptions } from './window/options';
export type { SurfaceKind, DisplayOptions, Platform } from './window/platform';
export type { Target } from './window/target';
