// What code that was written for a page expects on globalThis.
import { VulkanError } from '../../errors';
import type { CanvasElement } from '../canvas';
import { copyExternalImageToTexture } from '../images/external-image';
import { fetchLocally, LocalRequest } from './fetch';
import { createImageBitmap, Image, ImageBitmap } from '../images';
import type { Page } from './page';

let installed = false;

export function assertNoGlobals(): void {
  if (installed)
    throw new VulkanError(
      'ERR_VK_INVALID_STATE',
      'Another canvas has the globals. Close it, or open this one without them.',
    );
}

class ProgressEvent extends Event {
  constructor(type: string, fields?: object) {
    super(type);
    Object.assign(this, fields);
  }
}

function createElement(tag: string): Image {
  if (tag.toLowerCase() === 'img') return new Image();
  const advice = tag === 'canvas' ? ' Give the renderer the canvas from openCanvas, as { canvas }.' : '';
  throw new DOMException(`There is no <${tag}> outside a browser.${advice}`, 'NotSupportedError');
}

/** Returns what puts everything back. */
export function installGlobals(
  canvas: CanvasElement,
  { document, view }: Page,
  ofWebGpu: object,
): () => void {
  assertNoGlobals();
  const undo: (() => void)[] = [() => (installed = false)];
  const define = (target: object, properties: object): void => {
    for (const [name, descriptor] of Object.entries(Object.getOwnPropertyDescriptors(properties))) {
      const before = Object.getOwnPropertyDescriptor(target, name);
      Object.defineProperty(target, name, { ...descriptor, enumerable: false });
      undo.push(() =>
        before ? Object.defineProperty(target, name, before) : Reflect.deleteProperty(target, name),
      );
    }
  };
  installed = true;

  const missing = { ...ofWebGpu, self: globalThis, window: globalThis, navigator: {}, ProgressEvent };
  define(globalThis, Object.fromEntries(Object.entries(missing).filter(([name]) => !(name in globalThis))));
  define(navigator, { gpu: canvas.gpu });
  if ('GPUQueue' in globalThis) define(GPUQueue.prototype, { copyExternalImageToTexture });
  // Deno has events of its own there.
  const own = (globalThis as Partial<EventTarget>).addEventListener && {
    add: addEventListener.bind(globalThis),
    remove: removeEventListener.bind(globalThis),
  };
  define(globalThis, {
    document: Object.assign(document, {
      hidden: false,
      body: { appendChild: (child: unknown) => child },
      createElement,
      createElementNS: (_namespace: string, tag: string) => createElement(tag),
      exitPointerLock: () => {
        canvas.exitPointerLock();
      },
    }),
    addEventListener: (...args: Parameters<typeof addEventListener>) => {
      view.addEventListener(...args);
      own?.add(...args);
    },
    removeEventListener: (...args: Parameters<typeof removeEventListener>) => {
      view.removeEventListener(...args);
      own?.remove(...args);
    },
    requestAnimationFrame: canvas.requestAnimationFrame.bind(canvas),
    cancelAnimationFrame: canvas.cancelAnimationFrame.bind(canvas),
    get innerWidth() {
      return canvas.clientWidth;
    },
    get innerHeight() {
      return canvas.clientHeight;
    },
    get devicePixelRatio() {
      return canvas.window.scale;
    },
    fetch: fetchLocally,
    Request: LocalRequest,
    Image,
    HTMLImageElement: Image,
    ImageBitmap,
    createImageBitmap,
  });
  return () => {
    for (const step of undo.reverse()) step();
  };
}
