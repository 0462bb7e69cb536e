// What code that was written for a page expects on globalThis.
import { VulkanError } from '../../errors';
import type { Animation } from '../animation';
import { CanvasContext } from '../context';
import { isEndedFake } from '../fake-time';
import type { WebGpu } from '../gpu';
import { createImageBitmap, ImageBitmap } from '../images/bitmap';
import { copyExternalImageToTexture } from '../images/external-image';
import { extend } from '../members';
import { runtimeGlobals } from '../runtime';
import { HANDLED } from './input';
import { handlersOf, type Page } from './page';
import { pending } from './pending';
import { observersOf } from './observers';
import { allowWorkers, endWorkers, workerClassOf } from './worker';

/** The globals of one page, which may outlast its canvas. */
export class Globals {
  static #current: Globals | undefined;
  readonly #undo: (() => void)[] = [];
  #inUse = true;
  #wasIdle = false;

  static assertFree(): void {
    if (Globals.#current && Globals.#current.#inUse)
      throw new VulkanError(
        'ERR_VK_INVALID_STATE',
        'Another canvas has the globals. Close it, or open this one without them.',
      );
  }

  constructor(
    private readonly page: Page,
    animation: Animation,
    { gpu, globals: ofWebGpu }: WebGpu,
  ) {
    Globals.assertFree();
    if (Globals.#current) Globals.#current.#remove();
    Globals.#current = this;
    allowWorkers();

    const own = page.globals();
    // A test runner's DOM has made its own window and elements, which know nothing of this page.
    const isForeign = (name: string): boolean => hasOtherDom && page.isOfDom(name);
    const hasOtherDom = 'document' in globalThis;
    if (hasOtherDom) this.#replace(globalThis, runtimeGlobals());
    this.#add(globalThis, { ...ofWebGpu, navigator: {} });
    this.#replace(
      globalThis,
      { self: globalThis, window: globalThis, Worker: workerClassOf(page.site), ...observersOf(page) },
      (name) => hasOtherDom || !(name in globalThis),
    );
    this.#replace(
      globalThis,
      extend(extend(this.#ofView(page, hasOtherDom), own.replacing), {
        ...pending.timers(),
        requestAnimationFrame: animation.request.bind(animation),
        cancelAnimationFrame: animation.cancel.bind(animation),
        fetch: page.site.fetch,
        Request: page.site.Request,
        GPUCanvasContext: CanvasContext,
        ImageBitmap,
        createImageBitmap: (source: unknown, ...rest: unknown[]) =>
          pending.during(createImageBitmap(source, ...rest)),
      }),
    );
    this.#replace(globalThis, own.missing, (name) => !(name in globalThis) || isForeign(name));
    this.#replace(navigator, { gpu });
    this.#add(navigator, own.navigator);
    if ('GPUQueue' in globalThis) this.#replace(GPUQueue.prototype, { copyExternalImageToTexture });
  }

  /** Ends the workers, and lets the next page take the globals' place. Until then they stay. */
  release(): void {
    this.#inUse = false;
    this.#wasIdle = !pending.any;
    endWorkers();
  }

  /** Takes them away, unless work was pending at the release or is now, which may go on to need them. */
  removeIfIdle(): void {
    if (Globals.#current === this && this.#wasIdle && !pending.any) this.#remove();
  }

  #ofView(page: Page, hasOtherDom: boolean): object {
    const { view, document } = page;
    // Deno has events of its own there.
    const own =
      !hasOtherDom && 'addEventListener' in globalThis
        ? {
            add: addEventListener.bind(globalThis),
            remove: removeEventListener.bind(globalThis),
          }
        : undefined;
    if (!own) this.#replace(globalThis, { dispatchEvent: view.dispatchEvent.bind(view) });
    return extend(handlersOf(view, HANDLED), {
      document,
      addEventListener: (...args: Parameters<typeof addEventListener>) => {
        view.addEventListener(...args);
        own?.add(...args);
      },
      removeEventListener: (...args: Parameters<typeof removeEventListener>) => {
        view.removeEventListener(...args);
        own?.remove(...args);
      },
      get innerWidth() {
        return page.size.width;
      },
      get innerHeight() {
        return page.size.height;
      },
      get devicePixelRatio() {
        return page.scale;
      },
    });
  }

  #add(target: object, properties: object): void {
    this.#replace(target, properties, (name) => !(name in target));
  }

  #replace(target: object, properties: object, isWanted: (name: string) => boolean = () => true): void {
    for (const [name, descriptor] of Object.entries(Object.getOwnPropertyDescriptors(properties))) {
      if (!isWanted(name)) continue;
      const before = Object.getOwnPropertyDescriptor(target, name);
      // Where jsdom is itself the global object, its window, document and location cannot be replaced.
      if (!Reflect.defineProperty(target, name, { ...descriptor, enumerable: false })) continue;
      this.#undo.push(() => {
        if (!before) Reflect.deleteProperty(target, name);
        // A test's clock may have come or gone since, and what that put there stays.
        else if (
          Object.getOwnPropertyDescriptor(target, name)?.value === descriptor.value &&
          !isEndedFake(before.value)
        )
          Object.defineProperty(target, name, before);
      });
    }
  }

  #remove(): void {
    for (const step of this.#undo.splice(0).reverse()) step();
    Globals.#current = undefined;
    this.page.discard();
  }
}
