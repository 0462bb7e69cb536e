// Presents to a window of SDL 2's, which brings audio, gamepads, the clipboard and input methods.
// It calls the system's library through koffi, and works on X11 and on Wayland.
import koffi from 'koffi';
import { openDevice } from 'vkpresent';

const library = koffi.load('libSDL2-2.0.so.0');
const sdl = Object.fromEntries(
  [
    'int SDL_Init(uint32_t flags)',
    'void *SDL_CreateWindow(const char *title, int x, int y, int width, int height, uint32_t flags)',
    'int SDL_GetWindowWMInfo(void *window, void *info)',
    'int SDL_PollEvent(void *event)',
    'const char *SDL_GetError()',
    'void SDL_Quit()',
  ].map((declaration) => [/SDL_(\w+)/.exec(declaration)[1], library.func(declaration)]),
);
const [VIDEO, CENTRED, VULKAN, X11, QUIT] = [0x20, 0x2fff0000, 0x10000000, 2, 0x100];
const size = { width: 640, height: 360 };

// With this flag SDL puts no renderer of its own on the window.
const window =
  sdl.Init(VIDEO) === 0 && sdl.CreateWindow('SDL', CENTRED, CENTRED, size.width, size.height, VULKAN);
// An SDL_SysWMinfo: the version that we know, the window system, and then its display and its window.
const info = Buffer.alloc(128).fill(Uint8Array.of(2, 0, 22), 0, 3);
if (!window || !sdl.GetWindowWMInfo(window, info)) throw new Error(sdl.GetError());
const [display, surface] = [info.readBigUInt64LE(8), info.readBigUInt64LE(16)];
const target =
  info.readUInt32LE(4) === X11
    ? { kind: 'x11', window: Number(surface) }
    : { kind: 'wayland', display, surface, ...size };

const device = await openDevice({ target });
const swapchain = await device.createSwapchain(target, { pacing: 'latency' });
const event = Buffer.alloc(64);
let quit = false;
for await (const frame of swapchain.frames()) {
  while (sdl.PollEvent(event)) quit ||= event.readUInt32LE(0) === QUIT;
  if (quit) break;
  frame.clear([0.6, 0.2, 0.5 + 0.3 * Math.sin(performance.now() / 500), 1]);
  frame.present();
}
// The swapchain goes before the window that it presents to.
await device.close();
sdl.Quit();
