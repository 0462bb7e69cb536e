// The page without happy-dom: a canvas, a document that makes images, and their view.
import { makeImage } from '../images/image';
import { extend } from '../members';
import { lacks } from '../peers';
import { HANDLED, type DomEvent } from './input';
import { handlersOf, Page, type Screen } from './page';
import type { Site } from './site';

const DOM_ONLY = [
  'querySelector',
  'querySelectorAll',
  'getElementById',
  'getElementsByTagName',
  'getElementsByClassName',
  'createTextNode',
  'createDocumentFragment',
];

/** An event target that tells its page what is listened for, so that input without a listener costs nothing. */
class PageNode extends EventTarget {
  readonly #page: Page;

  constructor(page: Page) {
    super();
    this.#page = page;
    extend(this, handlersOf(this, HANDLED));
  }

  override addEventListener(...args: Parameters<EventTarget['addEventListener']>): void {
    super.addEventListener(...args);
    this.#page.want(args[0]);
  }
}

const imageClassOf = (site: Site): new () => EventTarget =>
  class Image extends EventTarget {
    constructor() {
      super();
      makeImage(extend(this, handlersOf(this, ['load', 'error'])), site);
    }
  };

class ProgressEvent extends Event {
  constructor(type: string, fields?: object) {
    super(type);
    Object.assign(this, fields);
  }
}

export class SmallPage extends Page {
  readonly document: PageNode = new PageNode(this);
  readonly view: PageNode = new PageNode(this);
  readonly canvas: PageNode = new PageNode(this);
  readonly #Image = imageClassOf(this.site);

  constructor(screen: Screen, site: Site) {
    super(screen, site);
    const { document, canvas } = this;
    const refusing = (purpose: string) => (): never => {
      throw lacks('happy-dom', purpose);
    };
    const createElement = (tag: string): EventTarget => {
      if (tag.toLowerCase() === 'img') return new this.#Image();
      const { message } = lacks(tag === 'canvas' ? 'happy-dom @napi-rs/canvas' : 'happy-dom', `A <${tag}>`);
      throw new DOMException(message, 'NotSupportedError');
    };
    extend(extend(document, this.documentMembers()), {
      ...Object.fromEntries(DOM_ONLY.map((name) => [name, refusing(`document.${name}`)])),
      body: { appendChild: (child: unknown) => child, addEventListener: refusing('Listening on the body') },
      createElement,
      createElementNS: (_namespace: string, tag: string) => createElement(tag),
    });

    let cursor = '';
    const setCursor = this.setCursor.bind(this);
    const nothing = (): undefined => undefined;
    extend(
      extend(
        canvas,
        this.boxOf(canvas, () => true),
      ),
      {
        style: {
          get cursor() {
            return cursor;
          },
          set cursor(name: string) {
            setCursor((cursor = name));
          },
        },
        ownerDocument: document,
        getRootNode: () => document,
        focus: nothing,
        // A drag is always captured, until it ends.
        setPointerCapture: nothing,
        releasePointerCapture: nothing,
      },
    );
  }

  send({ type, bubbles, fields }: DomEvent): void {
    const own = Object.getOwnPropertyDescriptors({ ...fields, target: this.canvas });
    for (const node of bubbles ? [this.canvas, this.document, this.view] : [this.canvas]) {
      // One for each, since an event target outside a browser knows of no parent.
      const event = new Event(type, { bubbles, cancelable: true });
      for (const [name, descriptor] of Object.entries(own)) Reflect.defineProperty(event, name, descriptor);
      const propagation = { stopped: false };
      event.stopPropagation = () => (propagation.stopped = true);
      node.dispatchEvent(event);
      if (propagation.stopped) return;
    }
  }

  isOfDom(): boolean {
    return false;
  }

  discard(): void {
    // Nothing else holds it.
  }

  globals(): ReturnType<Page['globals']> {
    return {
      replacing: { Image: this.#Image, HTMLImageElement: this.#Image },
      missing: { ProgressEvent },
      navigator: {},
    };
  }
}
