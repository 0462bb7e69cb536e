// happy-dom's window, made to load nothing by itself, and to work with the runtime's own events, blobs and fetch.
import { soon } from '../../support/timers';
import { extend } from '../members';
import { importPeer } from '../peers';
import { pending } from './pending';
import type { Site } from './site';

export type DomWindow = typeof globalThis & Window;

interface Exchange {
  request: Request;
  window: DomWindow;
}

/** Marks the program's own requests. happy-dom has no setting that stops a link from preloading. */
const ASKED = 'x-asked-by-program';

function plainRequest({ url, method, headers }: Request, body?: ArrayBuffer): Request {
  if (!headers.has(ASKED)) throw new Error(`The page does not load ${url} by itself.`);
  const rest = Object.fromEntries([...headers].filter(([name]) => name !== ASKED));
  return new Request(url, { method, headers: rest, body: body?.byteLength ? body : null });
}

/** How an XMLHttpRequest is answered. */
const interceptorFor = (site: Site): object => ({
  async beforeAsyncRequest({ request, window }: Exchange): Promise<Response> {
    const response = await site.fetch(plainRequest(request, await request.arrayBuffer()));
    const { status, statusText, headers, url } = response;
    const body = Buffer.from(await response.arrayBuffer());
    return extend(new window.Response(body, { status, statusText, headers: Object.fromEntries(headers) }), {
      url,
    });
  },
  beforeSyncRequest({ request, window }: Exchange): object | undefined {
    const plain = plainRequest(request);
    request.headers.delete(ASKED);
    if (!request.url.startsWith('file:')) return undefined;
    const { headers, ...rest } = site.answerNow(plain);
    return {
      ...rest,
      ok: rest.status < 300,
      url: request.url,
      redirected: false,
      headers: new window.Headers(headers),
    };
  },
});

/** Undefined where the package is not installed. */
export async function openDomWindow(site: Site): Promise<DomWindow | undefined> {
  const library = await importPeer<{ GlobalWindow: new (options: object) => DomWindow }>(
    'happy-dom',
    'A page',
  ).catch(() => undefined);
  if (!library) return undefined;
  return new library.GlobalWindow({
    url: site.base.href,
    console,
    settings: {
      errorCapture: 'disabled',
      enableJavaScriptEvaluation: false,
      disableJavaScriptFileLoading: true,
      disableCSSFileLoading: true,
      disableIframePageLoading: true,
      navigation: {
        disableMainFrameNavigation: true,
        disableChildFrameNavigation: true,
        disableChildPageNavigation: true,
        disableFallbackToSetURL: true,
      },
      fetch: { interceptor: interceptorFor(site) },
    },
  });
}

/** happy-dom keeps each window until it is closed. */
export function closeDomWindow(window: DomWindow): void {
  (window as unknown as { happyDOM: { close(): Promise<void> } }).happyDOM.close().catch(() => undefined);
}

/** What a browser works out for an event that a program dispatches. */
function derivePosition(event: MouseEvent): void {
  const { clientX: x, clientY: y, button } = event;
  extend(event, {
    x,
    y,
    pageX: x,
    pageY: y,
    offsetX: x,
    offsetY: y,
    layerX: x,
    layerY: y,
    which: button + 1,
  });
}

/** `Event` stays the runtime's, which happy-dom refuses. A listener's error is uncaught, as in the runtime. */
export function takeAnyEvent(window: DomWindow, target: EventTarget): void {
  const plain = target.dispatchEvent.bind(target);
  extend(target, {
    dispatchEvent(given: Event): boolean {
      let event = given;
      // In a test runner's happy-dom environment, the runtime's Event is happy-dom's.
      if (!((given as unknown) instanceof window.Event) && given instanceof Event) {
        const { type, bubbles, cancelable, detail } = given as CustomEvent<unknown>;
        event = new window.CustomEvent(type, { bubbles, cancelable, detail });
        for (const [name, value] of Object.entries(given)) Reflect.set(event, name, value);
      }
      if (event instanceof window.MouseEvent && !event.isTrusted) derivePosition(event);
      try {
        return plain(event);
      } catch (error) {
        if (!((event as unknown) instanceof window.Event)) throw error;
        soon(() => {
          throw error;
        });
        return true;
      } finally {
        if (event !== given && event.defaultPrevented) given.preventDefault();
      }
    },
  });
}

/** Its classes that take or give a `Blob`, or an address. */
export function loadersOf(window: DomWindow, site: Site): object {
  class FileReader extends window.FileReader {}
  for (const name of ['readAsArrayBuffer', 'readAsBinaryString', 'readAsDataURL', 'readAsText'] as const)
    FileReader.prototype[name] = function (blob: Blob, ...rest: unknown[]): void {
      const reading = blob.arrayBuffer();
      pending.untilLoadEnd(this);
      void reading.then((bytes) => {
        Reflect.apply(Reflect.get(window.FileReader.prototype, name), this, [
          new window.Blob([bytes], { type: blob.type }),
          ...rest,
        ]);
      });
    };

  class XMLHttpRequest extends window.XMLHttpRequest {
    constructor() {
      super();
      const bytesOf = (blob: Blob): Buffer<ArrayBuffer> =>
        Reflect.get(
          blob,
          Object.getOwnPropertySymbols(blob).find(({ description }) => description === 'buffer')!,
        ) as Buffer<ArrayBuffer>;
      Object.defineProperty(this, 'response', {
        get: (): unknown => {
          const own: unknown = Reflect.get(window.XMLHttpRequest.prototype, 'response', this);
          return own instanceof window.Blob ? new Blob([bytesOf(own)], { type: own.type }) : own;
        },
      });
    }

    override open(method: string, url: string | URL, isAsync = true, user?: string, password?: string): void {
      super.open(method, site.resolve(url).href, isAsync, user, password);
      this.setRequestHeader(ASKED, '1');
    }

    override send(body?: XMLHttpRequestBodyInit | null): void {
      super.send(body);
      if (this.readyState !== XMLHttpRequest.DONE) pending.untilLoadEnd(this);
    }
  }
  return { FileReader, XMLHttpRequest };
}
