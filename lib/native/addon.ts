// The addon's interface. Objects are named by ids that TypeScript chooses.
// A function whose first parameter is `request` is answered later, through the channel.
import type { Rect, Size } from '../support/size';
import type { RawInput } from './input';
import type { Arrangement, CardState, InputInterest, Vote } from './numbers';

/** As in native/vulkan/image_support.h. Its size is the largest. */
export interface DmaBufLayout extends Size {
  format: number;
  modifier: bigint;
  planes: number;
}

export interface Adapter {
  name: string;
  type: number;
  apiVersion: number;
  vendorId: number;
  deviceId: number;
  maxImageSize: number;
  maxPushConstantBytes: number;
  driverId: number;
  driverName: string;
  driverInfo: string;
  extensions: string[];
  features: number;
  graphicsFamilies: number[];
  textureFormats: number[];
  sharedFormats: number[];
  dmaBufLayouts: DmaBufLayout[];
  /** What was thrown if the device could not be described in full. */
  failure: unknown;
}

export interface InstanceReport {
  loaderVersion: number;
  apiVersion: number;
  extensions: string[];
  adapters: Adapter[];
}

export interface DeviceReport {
  features: number;
  instance: bigint;
  physicalDevice: bigint;
  device: bigint;
  getInstanceProcAddr: bigint;
  getDeviceProcAddr: bigint;
}

export interface SurfaceReport {
  families: number[];
  features: number;
  takesTargetTimes: boolean;
  modes: number[];
  /** Each a format and a colour space. */
  formats: number[][];
}

export interface SwapchainReport {
  width: number;
  height: number;
  imageCount: number;
  maxHeld: number;
  compatibleModes: number[];
}

export interface WindowState {
  width: number;
  height: number;
  scale: number;
  fullscreen: boolean;
  maximized: boolean;
}

export interface WindowReport extends WindowState {
  hasFeedback: boolean;
  hasFifoProtocol: boolean;
  hasDri3: boolean;
  isXwayland: boolean;
  /** 24, or on X11 also 32; 0 on an X server that has no visual with 8 bits for each colour. */
  depth: number;
  nativeId: number;
  /** Why its title bar has no title, if so. */
  lacks: string;
}

export interface MonitorReport {
  name: string;
  x: number;
  y: number;
  width: number;
  height: number;
  scale: number;
  /** 0 if it is not known. */
  refreshHz: number;
}

export interface ModeReport extends Size {
  millihertz: number;
}

export interface DisplayReport {
  handle: bigint;
  physicalDevice: bigint;
  /** Empty if the driver has none. */
  name: string;
  /** Of its panel. */
  width: number;
  height: number;
  modes: (ModeReport & { handle: bigint })[];
  planes: number[];
  /** VkSurfaceTransformFlagsKHR. */
  transforms: number;
  /** As Connector in native/core/card.h. */
  connector?: {
    card: number;
    id: number;
    type: number;
    number: number;
    modes: (ModeReport & { interlaced: boolean })[];
  };
}

/** What a surface is made on: a window, a display's mode and plane, or nothing. */
export type TargetAddress =
  | { window?: number }
  | (Size & {
      physicalDevice: bigint;
      mode: bigint;
      plane: number;
      transform: number;
      periodNs: number;
      card: number;
      connector: number;
    });

export interface SurfaceFormat {
  format: number;
  colorSpace: number;
  /** As StandInOptions in native/vulkan/swapchain.h. */
  standIn?: { shader: number; format: number; gain: number; encoded: boolean; quarterTurns: number };
}

/** As SwapchainOptions in native/vulkan/swapchain.h. */
export interface NativeSwapchainOptions extends Size, SurfaceFormat {
  imageCount: number;
  mode: number;
  features: number;
  /** The rest are those of Presenter::DriverQuirks. */
  firstWaitTimeoutMs: number;
  waitTimeoutMs: number;
  fifoBlocks: boolean;
  idleBeforeDestroy: boolean;
  destroyBeforeRecolouring: boolean;
  leaksWhenRefused: boolean;
}

export interface CursorTheme {
  theme: string;
  size: number;
}

/** As Window::Options in native/window/window.h. */
export interface NativeWindowOptions extends Size {
  id: number;
  platform: string;
  display: string;
  foreignWindow: bigint;
  foreignDisplay: bigint;
  appId: string;
  resizable: boolean;
  decorations: boolean;
  cursor: CursorTheme;
  position?: { x: number; y: number };
}

export interface ShaderCode {
  vertex: Uint32Array;
  fragment: Uint32Array;
  entryPoint: string;
  blends: boolean;
}

/** As in native/pixels/picture.h. */
export type CurveTables = Record<'decode' | 'hlgGain' | 'toneMap' | 'encode', Float32Array | undefined>;

export interface NativeUpload {
  constants: Float32Array;
  area: Rect;
  pixels: Uint8Array;
  planes: (Size & { offset: number; stride: number; format: number })[];
  /** With these the processor draws, in `format`, and a shader only blends. Without, the shader does it all. */
  tables?: CurveTables;
  format?: number;
  shader?: number;
}

/** Without a shader, `area` is copied from `corner`. */
export interface NativeImageDraw {
  image: number;
  ready: number | undefined;
  area: Rect;
  corner: { x: number; y: number };
  blends: boolean;
  shader: number | undefined;
  constants: Uint8Array;
}

/** As GpuImage::DmaBufPlane in native/vulkan/gpu_image.h. */
export interface NativeDmaBufPlane extends Size {
  fd: number;
  fileSize: number;
  format: number;
  modifier: bigint;
  layouts: { offset: number; stride: number }[];
}

export interface ImageReport {
  size: number;
  memoryTypeIndex: number;
  usage: number;
  deviceUuid: number[];
  driverUuid: number[];
}

/** The calls that are answered later, without their `request` parameter, and with their answers. */
export interface Requests {
  /** Those with the same `shareKey`, unless that is empty, get one VkInstance while it lasts. */
  openInstance(options: {
    id: number;
    extensions: string[];
    validation: boolean;
    shareKey: string;
  }): InstanceReport;
  closeInstance(id: number, keep: boolean): undefined;
  probeSurface(instance: number, adapter: number, features: number, target: TargetAddress): SurfaceReport;
  listDisplays(instance: number, adapter: number, asksKernel: boolean): DisplayReport[];
  setDisplayPower(swapchain: number, display: bigint, on: boolean): undefined;
  probeCard(path: string): CardState;
  openDevice(options: {
    id: number;
    instance: number;
    adapter: number;
    queueFamily: number;
    features: number;
    extensions: string[];
    callersFeatures: bigint;
  }): DeviceReport;
  /** Closing answers whether everything could be freed. */
  closeDevice(id: number): boolean;
  openShader(device: number, id: number, code: ShaderCode & { formats: Uint32Array }): undefined;
  prepareShader(device: number, id: number, format: number): undefined;
  /** It has duplicated the descriptors when it returns. */
  importImage(device: number, id: number, planes: NativeDmaBufPlane[]): ImageReport;
  /** With `fd`, which it takes over, it is the same memory as another device's image. */
  createSharedImage(
    device: number,
    id: number,
    options: Size & { format: number; fd?: number; pixels?: Uint8Array },
  ): ImageReport;
  /** For the last one through its tap. */
  awaitCopy(device: number, image: number): undefined;
  readImage(device: number, image: number): Uint8Array;
  openSwapchain(device: number, id: number, target: TargetAddress): SurfaceReport;
  /** Answers nothing while the surface has no area. */
  rebuildSwapchain(id: number, options: NativeSwapchainOptions): SwapchainReport | undefined;
  listFormats(id: number): { formats: SurfaceReport['formats']; hasSdrMonitor: boolean };
  /** Answers the driver's result. No other wait may be under way. */
  askDriverToWait(id: number, presentId: bigint, timeoutMs: number): number;
  closeSwapchain(id: number): boolean;
  openWindow(options: NativeWindowOptions): WindowReport;
  /** The machine's input devices, as a window that has only input. Answers why keys have no layout, if so. */
  openSeat(id: number, locale: string, keyboard: string[]): string;
  /** Tells an X server, with its cookie, to let this process's user in without one. */
  admitUser(display: string, cookie: string): undefined;
  isWindowAlive(id: number): boolean;
  showWindow(id: number): undefined;
  setTitle(id: number, title: string): undefined;
  resizeWindow(id: number, size: Size): undefined;
  setFullscreen(id: number, on: boolean, monitor: string): undefined;
  /** Answers what is lacking: a line for keys, and one for the pointer. */
  listenForInput(id: number, locale: string): string;
  setCursor(id: number, cursor: CursorTheme & { names: string[]; glyph: number }): undefined;
  setPointerLock(id: number, on: boolean): undefined;
  arrangeWindow(id: number, how: Arrangement): undefined;
  setKeepAwake(id: number, on: boolean): undefined;
  listMonitors(id: number): MonitorReport[];
  closeWindow(id: number, sever: boolean): boolean;
}

/** The calls that return at once. */
export interface Calls {
  /** Hotplug events follow, for as long as the instance is open. */
  watchHotplug(instance: number): void;
  closeShader(device: number, id: number): void;
  exportImage(device: number, id: number): number;
  /** ImageFreed follows. */
  closeImage(device: number, id: number): void;
  /** These three are those of native/tap/tap.h. */
  isTapLoaded(): boolean;
  createTappedImage(
    device: number,
    id: number,
    options: Size & { format: number; createTag: () => void },
  ): void;
  copyThroughTap(device: number, image: number, submit: () => void): boolean;
  /** By a frame that has yet to be rendered. */
  isImageInUse(device: number, image: number): boolean;
  /** Blocks, also for the last copy through its tap. */
  readImageNow(device: number, image: number): Uint8Array;
  setInputInterest(window: number, interest: InputInterest): void;
  takeInput(window: number): RawInput[];
  wantImage(swapchain: number): void;
  wantRelease(swapchain: number, serial: number): void;
  /** The time, as events have it. */
  elapsed(): number;
  /** Replaces any earlier alarm. */
  setAlarm(swapchain: number, time: number): void;
  /** As Cadence in native/present/admission.h, with NaN for no lead. */
  setCadence(
    swapchain: number,
    cadence: { period: number; lead: number; hysteresis: number; forHeldFrames: boolean },
  ): void;
  cancelPresent(swapchain: number, serial: number): void;
  /** `kinds` is a mask of `Wake`. */
  wakeFor(swapchain: number, kinds: number): void;
  /** Returns the gate's number, by which any thread of the process may name it. */
  addGate(swapchain: number): number;
  /** Sends the gate's events to this thread's listener `id`. */
  attachGate(gate: number, id: number): void;
  passGate(gate: number, outcome: Vote): void;
  /** From now on it holds nothing: presents all pass, or are all dropped. Only the first call counts. */
  endGate(gate: number, pass: boolean): void;
  removeGate(swapchain: number): void;
  clear(swapchain: number, slot: number, r: number, g: number, b: number, a: number): void;
  upload(swapchain: number, slot: number, upload: NativeUpload): void;
  drawImage(swapchain: number, slot: number, draw: NativeImageDraw): void;
  setHdrMetadata(swapchain: number, metadata: Float32Array): void;
  map(swapchain: number, slot: number, tryExternal: boolean): ArrayBuffer;
  draw(swapchain: number, slot: number, shader: number, pushConstants: Uint8Array): void;
  lend(swapchain: number, slot: number): { commandBuffer: bigint; image: bigint; imageView: bigint };
  capture(swapchain: number, slot: number): void;
  discard(swapchain: number, slot: number): void;
  /** Takes a record of PresentField for each frame. Returns the time. */
  present(records: Float64Array, count: number): number;
}

export type Addon = Calls & {
  [Name in keyof Requests]: (request: number, ...args: Parameters<Requests[Name]>) => void;
} & {
  /** Returns the epoch that event times count from. */
  connect(
    records: Float64Array,
    onEvents: (count: number, bytes: Uint8Array | undefined) => void,
    onReply: (request: number, error: unknown, value: unknown) => void,
  ): bigint;
  /** The addon's clock. */
  now(): bigint;
  /** Makes the calls that are due to `onEvents` and `onReply` at once, and says whether there were any. */
  deliver(): boolean;
  keepAlive(alive: boolean): void;
  shutDown(): void;
};
