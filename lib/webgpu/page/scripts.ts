// Script elements that the program adds, as engines do to load a compiler or a decoder.
import { messageOf } from '../../errors';
import { warn } from '../../support/text';
import type { DomWindow } from './happy-dom';
import { pending } from './pending';
import type { Site } from './site';

async function run(script: HTMLScriptElement, window: DomWindow, site: Site): Promise<void> {
  const address = script.getAttribute('src')!;
  let evaluate: () => unknown;
  try {
    const url = site.resolve(address);
    if (url.protocol !== 'file:') throw new Error("Only a file under openCanvas's root is run.");
    const response = await site.fetch(url);
    if (!response.ok) throw new Error(`${response.status} ${response.statusText}`);
    // A script that finds `process` takes itself for a module of Node's.
    const source = `with ({ process: undefined }) {${await response.text()}\n}\n//# sourceURL=${url.href}`;
    evaluate = script.type === 'module' ? () => import(url.href) : (): unknown => (0, eval)(source);
  } catch (error) {
    warn('CANVAS', `The script ${address} did not load. ${messageOf(error)}`);
    script.dispatchEvent(new window.Event('error'));
    return;
  }
  const setCurrent = (value: unknown): unknown =>
    Object.defineProperty(window.document, 'currentScript', { value, configurable: true });
  try {
    setCurrent(script);
    const done = evaluate();
    setCurrent(null);
    if (script.type === 'module') await done;
  } catch (error) {
    setCurrent(null);
    warn('CANVAS', `The script ${address} threw. ${messageOf(error)}`);
  }
  script.dispatchEvent(new window.Event('load'));
}

/** Runs its file once it is in the document and has a `src`, in place of happy-dom's own loading. */
export function runWhenAdded(script: HTMLScriptElement, window: DomWindow, site: Site): void {
  let hasStarted = false;
  for (const hook of Object.getOwnPropertySymbols(Object.getPrototypeOf(script))) {
    if (hook.description !== 'connectedToDocument' && hook.description !== 'onSetAttribute') continue;
    Reflect.set(script, hook, (...args: unknown[]) => {
      Reflect.apply(Reflect.get(window.HTMLElement.prototype, hook) as () => void, script, args);
      if (hasStarted || !script.isConnected || !script.getAttribute('src')) return;
      if (!/^(module|(text|application)\/javascript|)$/i.test(script.type)) return;
      hasStarted = true;
      void pending.during(Promise.resolve().then(() => run(script, window, site)));
    });
  }
}
