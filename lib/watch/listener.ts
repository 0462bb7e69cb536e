import { once } from 'node:events';
import { rmSync } from 'node:fs';
import { createServer, type Socket } from 'node:net';
import { join } from 'node:path';
import type { FrameRecord } from '../bench/report';
import { isWanted, type Selection } from '../bench/selection';
import { messageOf } from '../errors';
import { limits } from '../limits';
import { within } from '../support/deadline';
import { sleep } from '../support/timers';
import { makeRuntimeFolder } from '../testing/runtime-folder';
import { dataFoldersWithLayer } from './layer';
import { LONGEST_LINE, parseNews, type News } from './protocol';
import { WatchedRun } from './watched-run';
import { mayBeXwayland, xServersAsked } from './xwayland';

// What is in the sockets must still be read.
const LAST_NEWS_MS = 500;
const ACCEPT_MS = 20;

export interface ListenerEvents {
  /** A run that is wanted has made its first present. */
  started(): void;
  frame(run: WatchedRun, frame: FrameRecord): void;
  problem(message: string): void;
}

/** Hears from the layer in each process of a command, through a socket in a folder that only this user can enter. */
export class Listener {
  readonly runs: WatchedRun[] = [];
  /** By a surface's key, once it has ended. */
  readonly presentCounts = new Map<string, number>();
  /** What the command needs in its environment. Nothing is installed. */
  readonly env: NodeJS.ProcessEnv;
  readonly #folder: string;
  /** Each connection, with its run, until all that it sent has been read. */
  readonly #connections = new Map<Socket, { run?: WatchedRun; read?: Promise<void> }>();
  /** All runs that have presented, wanted or not. */
  readonly #pids: number[] = [];
  /** The keys of the surfaces whose programs have said that they ended, also after stop(). */
  readonly #ended = new Set<string>();
  #stop: { timeNs: bigint; open: WatchedRun[] } | undefined;
  readonly #server = createServer((socket) => {
    this.#accept(socket);
  });

  constructor(
    private readonly selection: Selection,
    private readonly events: ListenerEvents,
  ) {
    const dataFolders = dataFoldersWithLayer();
    this.#folder = makeRuntimeFolder();
    this.env = { XDG_DATA_DIRS: dataFolders, VKPRESENT_WATCH_SOCKET: join(this.#folder, 'socket') };
    this.#server.maxConnections = 2 * limits.runsPerReport;
  }

  async listen(): Promise<void> {
    await once(this.#server.listen(this.env.VKPRESENT_WATCH_SOCKET), 'listening');
  }

  /** Whether any program has a surface. */
  get busy(): boolean {
    return this.#connections.size > 0;
  }

  /** After close(): the runs whose programs went away by themselves, with no last word. */
  get vanished(): WatchedRun[] {
    return this.runs.filter((run) => !this.#ended.has(run.swapchain.key) && !this.#stop?.open.includes(run));
  }

  /** The measuring ends now, and what the programs do as they are ended is no part of it. */
  stop(): void {
    const open = [...this.#connections.values()].flatMap(({ run }) => run ?? []);
    this.#stop = { timeNs: process.hrtime.bigint(), open: open.filter((run) => this.runs.includes(run)) };
  }

  async close(): Promise<void> {
    // The last connections may be waiting to be accepted.
    await sleep(ACCEPT_MS);
    const pending = (): Promise<unknown> =>
      Promise.all([...this.#connections.values()].flatMap(({ read }) => read ?? []));
    this.#server.close();
    // A connection that has ended may still be waiting for word of its X server.
    await within(pending(), LAST_NEWS_MS, () => undefined);
    await xServersAsked();
    await within(pending(), this.busy ? LAST_NEWS_MS : 0, () => undefined);
    for (const socket of this.#connections.keys()) socket.destroy();
    for (const run of this.#stop?.open ?? [])
      if (!this.presentCounts.has(run.swapchain.key)) run.endedAt(this.#stop!.timeNs);
    rmSync(this.#folder, { recursive: true, force: true });
  }

  #accept(socket: Socket): void {
    const connection: { run?: WatchedRun; read?: Promise<void> } = {};
    this.#connections.set(socket, connection);
    connection.read = this.#read(socket, connection)
      .catch((error: unknown) => {
        if (!(error instanceof Error && 'code' in error))
          this.events.problem(`A program sent ${messageOf(error)}, and is no longer followed.`);
      })
      .finally(() => this.#connections.delete(socket));
  }

  async #read(socket: Socket, connection: { run?: WatchedRun }): Promise<void> {
    let partial = '';
    for await (const text of socket.setEncoding('utf8') as AsyncIterable<string>) {
      const lines = (partial + text).split('\n');
      partial = lines.pop()!;
      if ([...lines, partial].some(({ length }) => length > LONGEST_LINE))
        throw new Error('a line that is too long');
      for (const news of lines.map(parseNews)) {
        // A program may make swapchains that it never presents to.
        if (news.kind === 'swapchain' && !connection.run?.presents) {
          const onXwayland = news.settings.surface === 'x11' && (await mayBeXwayland(news.xDisplay));
          connection.run = new WatchedRun(news, onXwayland, this.selection);
        } else this.#take(news, connection.run);
      }
    }
  }

  #take(news: News, run: WatchedRun | undefined): void {
    if (news.kind === 'end' && news.serial > 0 && this.#ended.size < 2 * limits.runsPerReport)
      this.#ended.add(news.key);
    if (this.#stop && !(news.kind === 'present' && news.calledNs <= this.#stop.timeNs)) return;
    if (news.kind === 'end') {
      if (this.#ended.has(news.key)) this.presentCounts.set(news.key, news.serial);
      return;
    }
    if (!run) throw new Error('frames of no swapchain');
    if (news.kind === 'present' && run.presents === 0) this.#enter(run);
    const frame = run.take(news);
    if (frame && this.runs.includes(run)) this.events.frame(run, frame);
  }

  #enter(run: WatchedRun): void {
    if (this.runs.length === limits.runsPerReport)
      throw new Error(`more than ${limits.runsPerReport} swapchains`);
    const before = this.#pids.filter((pid) => pid === run.swapchain.pid).length;
    if (before > 0) run.label += ` #${before + 1}`;
    this.#pids.push(run.swapchain.pid);
    if (!isWanted(run.label, this.selection)) return;
    this.runs.push(run);
    this.events.started();
  }
}
