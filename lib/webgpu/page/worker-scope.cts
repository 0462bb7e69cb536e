// A worker's global scope, as the web has it.
import { register } from 'node:module';
import { runInThisContext } from 'node:vm';
import { parentPort, receiveMessageOnPort, workerData, type Transferable } from 'node:worker_threads';
import { isRemote, revive, transfersOf, type Question, type Reply, type Start } from './worker-messages';

interface File extends ResponseInit {
  status: number;
  statusText: string;
  body: ArrayBuffer;
}

const { url, isModule, questions, replied } = workerData as Start;
const page = parentPort!;
const runtime = process;
const events = new EventTarget();
const waiting = new Map<number, (reply: Reply) => void>();
let lastId = 0;

class ImageBitmap {
  constructor(pixels: object) {
    Object.assign(this, pixels);
  }

  close(): void {
    Object.assign(this, { width: 0, height: 0, data: undefined });
  }
}

function ask(kind: Question['kind'], args: unknown[], then: (reply: Reply) => void): void {
  waiting.set(++lastId, then);
  questions.postMessage({ id: lastId, kind, args });
}

function settle(reply: Reply): void {
  waiting.get(reply.id)?.(reply);
  waiting.delete(reply.id);
}

function valueOf({ value, error }: Reply): unknown {
  if (error !== undefined) throw new TypeError(error);
  return value;
}

const askLater = (kind: Question['kind'], args: unknown[]): Promise<unknown> =>
  new Promise<Reply>((resolve) => {
    ask(kind, args, resolve);
  }).then(valueOf);

/** A blob's URL is no base, so what is relative to it is the page's. */
const resolve = (address: unknown): string =>
  URL.canParse(String(address), url) ? new URL(String(address), url).href : String(address);

// The runtime's loader would give remote code its own modules, and any file.
const NO_IMPORTS = `export function resolve(name, context, next) {
  if (name.startsWith('data:')) return next(name, context);
  throw new TypeError('A worker with code that came over the network can import nothing.');
}`;
let mayImport = true;

function readScript(address: string): string {
  if (mayImport && isRemote(address)) {
    mayImport = false;
    register(`data:text/javascript,${encodeURIComponent(NO_IMPORTS)}`);
  }
  let reply: Reply | undefined;
  ask('script', [address], (given) => (reply = given));
  while (!reply) {
    const count = Atomics.load(replied, 0);
    const next = receiveMessageOnPort(questions);
    if (next) settle(next.message as Reply);
    else Atomics.wait(replied, 0, count);
  }
  const { status, statusText, body } = valueOf(reply) as File;
  if (status !== 200)
    throw new DOMException(`The answer for ${address} was ${status} ${statusText}.`, 'NetworkError');
  return Buffer.from(body).toString();
}

function importScripts(...addresses: unknown[]): void {
  for (const filename of addresses.map(resolve)) runInThisContext(readScript(filename), { filename });
}

const scope = {
  self: globalThis,
  location: new URL(url),
  onmessage: null,
  // Decoders test for it to learn where they are.
  WorkerGlobalScope: Object,
  ImageBitmap,
  importScripts,
  addEventListener: events.addEventListener.bind(events),
  removeEventListener: events.removeEventListener.bind(events),
  close: () => runtime.exit(),
  postMessage(data: unknown, transfer?: unknown): void {
    page.postMessage({ data }, transfersOf(transfer) as Transferable[]);
  },
  async fetch(input: unknown, { method, headers, body }: RequestInit = {}): Promise<Response> {
    const init = { method, headers: [...new Headers(headers)], body };
    const file = (await askLater('fetch', [
      resolve(input instanceof Request ? input.url : input),
      init,
    ])) as File;
    return new Response(file.body.byteLength > 0 ? file.body : null, file);
  },
  createImageBitmap: async (...args: unknown[]) =>
    new ImageBitmap((await askLater('bitmap', args)) as object),
};

async function start(): Promise<void> {
  for (const [name, value] of Object.entries(scope))
    Object.defineProperty(globalThis, name, { value, configurable: true, writable: true });
  // A decoder that sees it takes itself to be in Node, and looks for `require`.
  Reflect.deleteProperty(globalThis, 'process');
  if (isModule) {
    // Also for a file, which the page may refuse.
    const source = readScript(url);
    await import(url.startsWith('file:') ? url : `data:text/javascript,${encodeURIComponent(source)}`);
  } else importScripts(url);
  page.on('message', (data: unknown) => {
    const event = new MessageEvent('message', { data: revive(data, (pixels) => new ImageBitmap(pixels)) });
    events.dispatchEvent(event);
    (globalThis as { onmessage?: ((event: Event) => void) | null }).onmessage?.(event);
  });
}

questions.on('message', settle);
// On the web, a worker outlives its errors.
runtime.on('uncaughtException', (error) => {
  page.postMessage({ failure: String(error) });
});
void start();
