// The web's Worker, on one of Node's threads. Its files and images come from the page.
import { join } from 'node:path';
import { MessageChannel, Worker as Thread, type Transferable } from 'node:worker_threads';
import { messageOf } from '../../errors';
import { warn, withoutPasswords } from '../../support/text';
import { createImageBitmap, ImageBitmap } from '../images/bitmap';
import type { Pixels } from '../images/pixels';
import { extend } from '../members';
import { handlersOf } from './page';
import type { Site } from './site';
import { isRemote, revive, transfersOf, type Question, type Reply, type Start } from './worker-messages';

const running = new Set<PageWorker>();
let hasEnded = false;

export function allowWorkers(): void {
  hasEnded = false;
}

/** As a tab's workers end with it. So do those that a late load goes on to make. */
export function endWorkers(): void {
  hasEnded = true;
  for (const worker of running) worker.terminate();
}

async function read(site: Site, url: string, init?: RequestInit): Promise<object> {
  const response = await site.fetch(url, init);
  const { status, statusText, headers } = response;
  return { status, statusText, headers: [...headers], body: await response.arrayBuffer() };
}

export const workerClassOf = (site: Site): object =>
  class Worker extends PageWorker {
    constructor(address: string | URL, options?: WorkerOptions) {
      super(site, address, options);
    }
  };

class PageWorker extends EventTarget {
  readonly #thread: Thread;
  readonly #site: Site;
  readonly #url: string;
  readonly #script: Promise<object>;
  #hasRemoteCode = false;

  constructor(site: Site, address: string | URL, options?: WorkerOptions) {
    super();
    extend(this, handlersOf(this, ['message', 'messageerror', 'error']));
    this.#site = site;
    const url = (this.#url = site.resolve(address).href);
    // Read at once, since the caller may revoke a blob's URL next.
    this.#script = read(site, url);
    this.#script.catch(() => undefined);
    const { port1: questions, port2 } = new MessageChannel();
    const start: Start = {
      url,
      isModule: options?.type === 'module',
      questions: port2,
      replied: new Int32Array(new SharedArrayBuffer(4)),
    };
    questions.on('message', (question: Question) => {
      const { id } = question;
      const replying = this.#answer(question).then(
        (value): Reply => ({ id, value }),
        (error: unknown): Reply => ({ id, error: messageOf(error) }),
      );
      void replying.then((message) => {
        questions.postMessage(message);
        Atomics.add(start.replied, 0, 1);
        Atomics.notify(start.replied, 0);
      });
    });
    this.#thread = new Thread(join(__dirname, 'worker-scope.cjs'), {
      workerData: start,
      transferList: [port2],
    })
      .on('message', ({ data, failure }: { data: unknown; failure?: string }) => {
        if (!running.has(this)) return;
        if (failure !== undefined) this.#fail(failure);
        else
          this.dispatchEvent(
            new MessageEvent('message', {
              data: revive(data, (pixels) => new ImageBitmap(pixels as Pixels)),
            }),
          );
      })
      .on('error', (error) => {
        this.#fail(messageOf(error));
      })
      .on('exit', () => running.delete(this));
    running.add(this);
    if (hasEnded) this.terminate();
  }

  postMessage(data: unknown, transfer?: unknown): void {
    this.#thread.postMessage(data, transfersOf(transfer) as Transferable[]);
  }

  terminate(): void {
    running.delete(this);
    void this.#thread.terminate();
  }

  async #answer({ kind, args }: Question): Promise<object> {
    if (kind === 'bitmap') return await createImageBitmap(...(args as [unknown]));
    const [address, init] = args as [string, RequestInit?];
    if (this.#hasRemoteCode && this.#site.resolve(address).protocol === 'file:')
      throw new Error(`${address} is not read, since this worker runs code that came over the network.`);
    if (kind === 'script') this.#hasRemoteCode ||= isRemote(address);
    return await (kind === 'script' && address === this.#url
      ? this.#script
      : read(this.#site, address, init));
  }

  #fail(message: string): void {
    if (
      this.dispatchEvent(
        Object.assign(new Event('error', { cancelable: true }), { message: withoutPasswords(message) }),
      )
    )
      warn('CANVAS', `A worker failed. ${message}`);
  }
}
