import { once } from 'node:events';
import { existsSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { createServer, type Socket } from 'node:net';
import { join, resolve } from 'node:path';
import type { FrameRecord } from '../bench/report';
import { messageOf, VulkanError } from '../errors';
import { limits } from '../limits';
import { within } from '../support/patience';
import { sleep } from '../support/timers';
import { makeRuntimeFolder } from '../testing/runtime-folder';
import { LONGEST_LINE, parseNews } from './protocol';
import { WatchedRun } from './watched-run';

// Children of the command may go on after it, and what is in the sockets must still be read.
const LAST_NEWS_MS = 500;
const ACCEPT_MS = 20;

export interface ListenerEvents {
  frame(run: WatchedRun, frame: FrameRecord): void;
  problem(message: string): void;
}

function findLayer(): string {
  const root = resolve(__dirname, '../..');
  const places = ['build/Release', `prebuilds/linux-${process.arch}`].map((folder) =>
    join(root, folder, 'vkpresent_layer.so'),
  );
  const found = places.find(existsSync);
  if (found) return found;
  throw new VulkanError(
    'ERR_VK_NO_ADDON',
    `vkpresent has no Vulkan layer for this machine. Build it: npx node-gyp rebuild --directory "${root}"`,
  );
}

/** Hears from the layer in each process of a command, through a socket in a folder that only this user can enter. */
export class Listener {
  readonly runs: WatchedRun[] = [];
  /** By a surface's key, once it has ended. */
  readonly presentCounts = new Map<string, number>();
  /** What the command needs in its environment. Nothing is installed. */
  readonly env: NodeJS.ProcessEnv;
  readonly #folder: string;
  readonly #sockets = new Set<Socket>();
  readonly #server = createServer((socket) => {
    this.#accept(socket);
  });

  constructor(
    private readonly onXwayland: boolean,
    private readonly events: ListenerEvents,
  ) {
    const layer = {
      name: 'VK_LAYER_VKPRESENT_watch',
      type: 'GLOBAL',
      library_path: findLayer(),
      api_version: '1.4.0',
      implementation_version: '1',
      description: 'Measures presents for vkpresent watch',
      disable_environment: { VKPRESENT_WATCH_OFF: '1' },
    };
    const folder = (this.#folder = makeRuntimeFolder());
    // An implicit layer is above all explicit ones, and stays when a launcher sets the loader's variables.
    const layers = join(folder, 'vulkan/implicit_layer.d');
    mkdirSync(layers, { recursive: true });
    writeFileSync(join(layers, 'watch.json'), JSON.stringify({ file_format_version: '1.2.0', layer }));
    const dataFolders = process.env.XDG_DATA_DIRS ?? '';
    this.env = {
      XDG_DATA_DIRS: `${dataFolders === '' ? '/usr/local/share:/usr/share' : dataFolders}:${folder}`,
      VKPRESENT_WATCH_SOCKET: join(folder, 'socket'),
    };
    this.#server.maxConnections = 2 * limits.runsPerReport;
  }

  async listen(): Promise<void> {
    await once(this.#server.listen(this.env.VKPRESENT_WATCH_SOCKET), 'listening');
  }

  /** With `now`, what has not been read yet is left unread. */
  async close(now = false): Promise<void> {
    // The last connections may be waiting to be accepted.
    if (!now) await sleep(ACCEPT_MS);
    const closed = new Promise((resolve) => this.#server.close(resolve));
    if (!now) await within(closed, LAST_NEWS_MS, () => undefined);
    for (const socket of this.#sockets) socket.destroy();
    rmSync(this.#folder, { recursive: true, force: true });
  }

  #accept(socket: Socket): void {
    let run: WatchedRun | undefined;
    let partial = '';
    const take = (line: string): void => {
      if (line.length > LONGEST_LINE) throw new Error('a line that is too long');
      const news = parseNews(line);
      if (news.kind === 'end') {
        if (news.serial > 0 && this.presentCounts.size < 2 * limits.runsPerReport)
          this.presentCounts.set(news.key, news.serial);
        return;
      }
      if (!run && news.kind !== 'swapchain') throw new Error('frames of no swapchain');
      // A program may make swapchains that it never presents to.
      if (news.kind === 'swapchain' && !run?.totals.count) {
        run = new WatchedRun(news, this.onXwayland);
        return;
      }
      const frame = run!.take(news);
      if (!frame) return;
      if (frame.frame === 0) this.#enter(run!);
      this.events.frame(run!, frame);
    };

    this.#sockets.add(socket);
    socket.on('error', () => undefined).on('close', () => this.#sockets.delete(socket));
    socket.setEncoding('utf8').on('data', (text: string) => {
      const lines = (partial + text).split('\n');
      partial = lines.pop()!;
      try {
        for (const line of partial.length > LONGEST_LINE ? [...lines, partial] : lines) take(line);
      } catch (error) {
        this.events.problem(`A program sent ${messageOf(error)}, and is no longer followed.`);
        socket.destroy();
      }
    });
  }

  #enter(run: WatchedRun): void {
    if (this.runs.length === limits.runsPerReport)
      throw new Error(`more than ${limits.runsPerReport} swapchains`);
    const before = this.runs.filter(({ swapchain }) => swapchain.pid === run.swapchain.pid).length;
    if (before > 0) run.label += ` #${before + 1}`;
    this.runs.push(run);
  }
}
