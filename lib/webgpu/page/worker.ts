// The web's Worker, on one of Node's threads. Its files and images come from the page.
import { join } from 'node:path';
import { MessageChannel, Worker as Thread, type Transferable } from 'node:worker_threads';
import { messageOf } from '../../errors';
import { warn } from '../../support/text';
import { createImageBitmap, ImageBitmap } from '../images/bitmap';
import type { Pixels } from '../images/pixels';
import { extend } from '../members';
import { fetchLocally, resolve } from './fetch';
import { handlersOf } from './page';
import { revive, transfersOf, type Question, type Reply, type Start } from './worker-messages';

const running = new Set<Worker>();
let hasEnded = false;

export function allowWorkers(): void {
  hasEnded = false;
}

/** As a tab's workers end with it. So do those that a late load goes on to make. */
export function endWorkers(): void {
  hasEnded = true;
  for (const worker of running) worker.terminate();
}

async function read(url: string, init?: RequestInit): Promise<object> {
  const response = await fetchLocally(url, init);
  const { status, statusText, headers } = response;
  return { status, statusText, headers: [...headers], body: await response.arrayBuffer() };
}

async function reply({ id, kind, args }: Question): Promise<Reply> {
  try {
    return {
      id,
      value: await (kind === 'read'
        ? read(...(args as [string]))
        : createImageBitmap(...(args as [unknown]))),
    };
  } catch (error) {
    return { id, error: messageOf(error) };
  }
}

export class Worker extends EventTarget {
  readonly #thread: Thread;

  constructor(address: string | URL, options?: WorkerOptions) {
    super();
    extend(this, handlersOf(this, ['message', 'messageerror', 'error']));
    const url = resolve(address).href;
    // Read at once, since the caller may revoke a blob's URL next.
    const script = read(url);
    script.catch(() => undefined);
    const { port1: questions, port2 } = new MessageChannel();
    const start: Start = {
      url,
      isModule: options?.type === 'module',
      questions: port2,
      replied: new Int32Array(new SharedArrayBuffer(4)),
    };
    questions.on('message', (question: Question) => {
      const isScript = question.kind === 'read' && question.args[0] === url;
      const replying = isScript
        ? script.then(
            (value) => ({ id: question.id, value }),
            () => reply(question),
          )
        : reply(question);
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

  #fail(message: string): void {
    if (this.dispatchEvent(Object.assign(new Event('error', { cancelable: true }), { message })))
      warn('CANVAS', `A worker failed. ${message}`);
  }
}
