// OpenGL draws into an image that the device shares, and no pixel passes through the processor. It needs Linux, EGL and the FFI koffi.
import koffi from 'koffi';
import { openDevice, openWindow } from 'vkpresent';

const [width, height] = [640, 360];
const window = await openWindow({ title: 'OpenGL', width, height });
const device = await openDevice({ target: window });
const swapchain = await device.createSwapchain(window);
const image = await device.createSharedImage({ width, height, format: 'rgba8' });

const find = koffi.load('libEGL.so.1').func('void *eglGetProcAddress(const char *)');
/** Calls a function of EGL or OpenGL ES by its C declaration. */
const bind = (declaration) => koffi.decode(find(/(\w+)\(/.exec(declaration)[1]), koffi.proto(declaration));
const EGL = { PLATFORM_SURFACELESS: 0x31dd, CONTEXT_MAJOR_VERSION: 0x3098, NONE: 0x3038 };
const GL = {
  TEXTURE_2D: 0xde1,
  RGBA8: 0x8058,
  DEDICATED: 0x9581,
  OPAQUE_FD: 0x9586,
  FRAMEBUFFER: 0x8d40,
  ATTACHMENT: 0x8ce0,
  SCISSOR_TEST: 0xc11,
  COLOR: 0x4000,
};

// With several GPUs, choose the EGL device whose UUID is image.memory.deviceUuid.
const display = bind('void *eglGetPlatformDisplay(int, void *, void *)')(
  EGL.PLATFORM_SURFACELESS,
  null,
  null,
);
bind('int eglInitialize(void *, void *, void *)')(display, null, null);
const attributes = Int32Array.of(EGL.CONTEXT_MAJOR_VERSION, 3, EGL.NONE);
const context = bind('void *eglCreateContext(void *, void *, void *, const int *)')(
  display,
  null,
  null,
  attributes,
);
if (!bind('int eglMakeCurrent(void *, void *, void *, void *)')(display, null, null, context))
  throw new Error('EGL has no OpenGL ES 3');

function create(name) {
  const made = new Uint32Array(1);
  bind(`void ${name}(int, uint32_t *)`)(1, made);
  return made[0];
}
const [memory, texture, framebuffer] = ['glCreateMemoryObjectsEXT', 'glGenTextures', 'glGenFramebuffers'].map(
  create,
);
bind('void glMemoryObjectParameterivEXT(int, int, const int *)')(memory, GL.DEDICATED, Int32Array.of(1));
// OpenGL takes the descriptor over.
bind('void glImportMemoryFdEXT(int, uint64_t, int, int)')(
  memory,
  image.memory.size,
  GL.OPAQUE_FD,
  image.exportFd(),
);
bind('void glBindTexture(int, int)')(GL.TEXTURE_2D, texture);
bind('void glTexStorageMem2DEXT(int, int, int, int, int, int, uint64_t)')(
  GL.TEXTURE_2D,
  1,
  GL.RGBA8,
  width,
  height,
  memory,
  0,
);
bind('void glBindFramebuffer(int, int)')(GL.FRAMEBUFFER, framebuffer);
bind('void glFramebufferTexture2D(int, int, int, int, int)')(
  GL.FRAMEBUFFER,
  GL.ATTACHMENT,
  GL.TEXTURE_2D,
  texture,
  0,
);
bind('void glEnable(int)')(GL.SCISSOR_TEST);
if (bind('int glGetError()')() !== 0) throw new Error('OpenGL could not import the image');

const [scissor, colour, clear, finish] = [
  'glScissor(int, int, int, int)',
  'glClearColor(float, float, float, float)',
  'glClear(int)',
  'glFinish()',
].map((each) => bind(`void ${each}`));
function fill(x, y, across, down, ...rgb) {
  scissor(x, y, across, down);
  colour(...rgb, 1);
  clear(GL.COLOR);
}

for await (const frame of swapchain.frames()) {
  fill(0, 0, width, height, 0, 0.2, 0.4);
  for (let bar = 0; bar < 14; bar++) {
    const length = Math.round(150 + 120 * Math.sin(performance.now() / 400 + bar / 2));
    fill(45 + 40 * bar, 330 - length, 30, length, 1, bar / 14, 0.2);
  }
  // A producer that can export a sync file passes it as `ready`, and need not wait here.
  finish();
  frame.drawImage(image, { fit: 'contain' });
  // With two images, OpenGL could draw the next one meanwhile.
  await frame
    .present()
    .released()
    .catch(() => {});
}
await device.close();
