// <img>, as loaders use it.
import { messageOf } from '../../errors';
import { withoutPasswords } from '../../support/text';
import { extend } from '../members';
import { pending } from '../page/pending';
import type { Site } from '../page/site';
import { decode } from './decode';
import { isSource, type Pixels } from './pixels';

async function read(site: Site, address: string): Promise<ArrayBuffer> {
  const response = await site.fetch(address);
  if (!response.ok) throw new Error(`The answer was ${response.status} ${response.statusText}.`);
  return await response.arrayBuffer();
}

/** Makes an element load what its `src` names. */
export function makeImage(element: EventTarget, site: Site): void {
  let src = '';
  let pixels: Pixels | undefined;
  let loading: Promise<Pixels> | undefined;
  let complete = true;
  const given: { width?: number; height?: number } = {};

  function load(): void {
    const own = (loading = pending.during(
      decode(`The image ${withoutPasswords(src.slice(0, 2000)).slice(0, 200)}`, () => read(site, src)),
    ));
    const end = (result: Pixels | undefined, error?: unknown): void => {
      if (own !== loading) return;
      [pixels, complete] = [result, true];
      element.dispatchEvent(result ? new Event('load') : Object.assign(new Event('error'), { error }));
    };
    complete = false;
    own.then(end, (error: unknown) => {
      end(undefined, error);
    });
  }

  isSource(element, {
    now() {
      if (!pixels) throw new DOMException('The image has not loaded.', 'InvalidStateError');
      return pixels;
    },
  });
  extend(element, {
    get src() {
      return src;
    },
    set src(address: string | URL) {
      src = String(address);
      if (src) load();
      else [pixels, loading, complete] = [undefined, undefined, true];
    },
    get currentSrc() {
      return src;
    },
    get complete() {
      return complete;
    },
    get data() {
      return pixels?.data;
    },
    get naturalWidth() {
      return pixels?.width ?? 0;
    },
    get naturalHeight() {
      return pixels?.height ?? 0;
    },
    get width() {
      return given.width ?? pixels?.width ?? 0;
    },
    set width(value: number) {
      given.width = value;
    },
    get height() {
      return given.height ?? pixels?.height ?? 0;
    },
    set height(value: number) {
      given.height = value;
    },
    async decode() {
      try {
        if (!(await loading)) throw new Error('The image has no src.');
      } catch (error) {
        throw new DOMException(messageOf(error), 'EncodingError');
      }
    },
  });
}
