// The page with happy-dom. It has no layout: what is in the document fills it.
import { Easel, OffscreenCanvas, type Viewer } from '../easel';
import { flatGlobals } from '../images/flat';
import { makeImage } from '../images/image';
import { extend } from '../members';
import { closeDomWindow, loadersOf, takeAnyEvent, type DomWindow } from './happy-dom';
import { SOURCES, type DomEvent } from './input';
import { Page, type Screen } from './page';
import { runWhenAdded } from './scripts';
import type { Site } from './site';

/** What would act on happy-dom's window behind the runtime's back, or would only pretend to work. */
const LEFT_OUT =
  /^(happyDOM|close|closed|open|on.*|(Resize|Intersection)Observer|OffscreenCanvas|ImageData|Worker)$/;

/** Beside its nodes and its input events. */
const OF_DOM =
  /^(location|top|parent|getComputedStyle|MutationObserver|DOMParser|FileReader|XMLHttpRequest|ImageData|OffscreenCanvas)$/;

/** Reads through to an object's own and inherited properties. */
function viewOf(source: object): object {
  const members = {};
  for (
    let owner = source;
    Object.getPrototypeOf(owner) !== null;
    owner = Object.getPrototypeOf(owner) as object
  )
    for (const name of Object.getOwnPropertyNames(owner).filter(
      (each) => !LEFT_OUT.test(each) && !(each in members),
    ))
      Object.defineProperty(members, name, {
        configurable: true,
        get(): unknown {
          const value: unknown = Reflect.get(source, name);
          return typeof value === 'function' && /^[a-z]/.test(name) ? value.bind(source) : value;
        },
        set(this: object, value: unknown) {
          Object.defineProperty(this, name, { value, configurable: true, writable: true });
        },
      });
  return members;
}

export class FullPage extends Page {
  readonly document: Document;
  readonly canvas: HTMLElement;
  /** Gets the canvases that the program makes. */
  viewer: Viewer | undefined;
  // happy-dom keeps all that an observer watches, and holds its callback weakly.
  readonly #cursorObserver: MutationObserver;
  readonly #layoutObserver: MutationObserver;
  #cursor = '';

  constructor(
    screen: Screen,
    site: Site,
    readonly view: DomWindow,
  ) {
    super(screen, site);
    const document = (this.document = view.document);
    const create = document.createElementNS.bind(document) as (...args: unknown[]) => HTMLElement;
    extend(extend(document, this.documentMembers()), {
      createElementNS: (...args: unknown[]) => this.#adopt(create(...args)),
      defaultView: globalThis,
      baseURI: site.base.href,
    });
    for (const target of [view, document]) takeAnyEvent(view, target);
    for (const element of [document.documentElement, document.body]) this.#adopt(element);
    this.#cursorObserver = new view.MutationObserver(this.#followCursor);
    this.#layoutObserver = new view.MutationObserver(() => {
      for (const watcher of this.layoutWatchers) watcher();
    });
    this.#layoutObserver.observe(document.documentElement, { childList: true, subtree: true });
    this.canvas = document.body.appendChild(document.createElement('canvas'));
    for (const type of Object.keys(SOURCES)) this.want(type);
  }

  override show(canvas: HTMLElement): void {
    const before = this.shown as HTMLElement | undefined;
    super.show(canvas);
    this.#cursorObserver.disconnect();
    this.#cursorObserver.observe(canvas, { attributeFilter: ['style'], attributes: true });
    this.#followCursor();
    if (!canvas.isConnected) this.document.body.append(canvas);
    if (before === this.canvas) before.remove();
  }

  send({ kind, type, bubbles, fields }: DomEvent): void {
    const shown = this.shown as HTMLElement;
    const event = extend(new this.view[kind](type, { bubbles, cancelable: true, composed: true }), {
      ...fields,
      view: globalThis,
    });
    (shown.isConnected ? shown : this.document.body).dispatchEvent(event);
  }

  isOfDom(name: string): boolean {
    const { view } = this;
    const { prototype } = Object(Reflect.get(view, name)) as { prototype?: object };
    return (
      OF_DOM.test(name) ||
      [view.Node, view.UIEvent].some((base) => prototype === base.prototype || prototype instanceof base)
    );
  }

  discard(): void {
    closeDomWindow(this.view);
  }

  globals(): ReturnType<Page['globals']> {
    const { view, document } = this;
    function Image(width?: number, height?: number): HTMLImageElement {
      return Object.assign(document.createElement('img'), { width, height });
    }
    Image.prototype = view.HTMLImageElement.prototype;
    const flat = flatGlobals();
    const own = {
      ...loadersOf(view, this.site),
      ...flat,
      ...('ImageData' in flat && { OffscreenCanvas }),
      top: globalThis,
      parent: globalThis,
    };
    return {
      replacing: { Image, HTMLImageElement: view.HTMLImageElement },
      missing: extend(viewOf(view), own),
      navigator: viewOf(view.navigator),
    };
  }

  #adopt(element: HTMLElement): HTMLElement {
    takeAnyEvent(this.view, element);
    extend(
      element,
      this.boxOf(element, () => element.isConnected),
    );
    if (element.localName === 'img')
      this.#followAttributes(element, ['src'], () => {
        makeImage(element, this.site);
      });
    if (element.localName === 'canvas') {
      // The first is the screen's own, which is given its easel there.
      this.#followAttributes(
        element,
        ['width', 'height'],
        () => this.viewer && new Easel(element, 300, 150, this.viewer),
      );
    }
    if (element.localName === 'script') runWhenAdded(element as HTMLScriptElement, this.view, this.site);
    return element;
  }

  #followAttributes(element: HTMLElement, names: string[], make: () => unknown): void {
    make();
    const plain = element.setAttribute.bind(element);
    element.setAttribute = (name, value) => {
      if (names.includes(name)) Reflect.set(element, name, value);
      if (name !== 'src') plain(name, value);
    };
  }

  readonly #followCursor = (): void => {
    const { cursor } = (this.shown as HTMLElement).style;
    if (cursor !== this.#cursor) this.setCursor((this.#cursor = cursor));
  };
}
