// Loaders use fetch, with addresses that are relative to their page. Here a folder answers, as a web server would.
import {
  closeSync,
  createReadStream,
  existsSync,
  openSync,
  readSync,
  realpathSync,
  statSync,
  type Stats,
} from 'node:fs';
import { stat } from 'node:fs/promises';
import { STATUS_CODES } from 'node:http';
import { extname, join, resolve, sep } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { fileURLToPath, pathToFileURL } from 'node:url';
import * as check from '../../support/checks';
import { printable, warn } from '../../support/text';
import { extend } from '../members';
import { runtime } from '../runtime';
import { pending } from './pending';

const { fetch: plainFetch, Request: PlainRequest, Response } = runtime;

const TYPES: Partial<Record<string, string>> = {
  ...Object.fromEntries(
    ['png', 'jpeg', 'gif', 'webp', 'avif', 'bmp', 'ktx', 'ktx2'].map((name) => [name, `image/${name}`]),
  ),
  ...Object.fromEntries(['css', 'csv', 'html', 'wgsl'].map((name) => [name, `text/${name}`])),
  ...Object.fromEntries(['json', 'wasm', 'xml'].map((name) => [name, `application/${name}`])),
  ...Object.fromEntries(['otf', 'ttf', 'woff', 'woff2'].map((name) => [name, `font/${name}`])),
  jpg: 'image/jpeg',
  svg: 'image/svg+xml',
  js: 'text/javascript',
  mjs: 'text/javascript',
  txt: 'text/plain',
  gltf: 'model/gltf+json',
  glb: 'model/gltf-binary',
};

/** What a web server would say. */
export interface Answer {
  status: number;
  statusText: string;
  headers: Record<string, string>;
  body: Buffer<ArrayBuffer> | null;
}

const bare = (status: number): Answer => ({
  status,
  statusText: STATUS_CODES[status]!,
  headers: {},
  body: null,
});

class OutsideRoot extends Error {}

function refusal(error: unknown): Answer {
  if (error instanceof OutsideRoot) {
    warn('CANVAS', error.message);
    return {
      ...bare(403),
      statusText: "Forbidden: outside openCanvas's root",
      body: Buffer.from(error.message),
    };
  }
  const { code = '' } = error as NodeJS.ErrnoException;
  return bare(/ENOENT|ENOTDIR|EISDIR|ENAMETOOLONG/.test(code) ? 404 : /EACCES|EPERM/.test(code) ? 403 : 500);
}

/** All of an answer but its body, which is the file's bytes from `start` up to `end`. */
function plan(
  { url, method, headers: asked }: Request,
  file: Stats,
): Answer & { start?: number; end?: number } {
  if (!file.isFile()) return bare(404);
  if (method !== 'GET' && method !== 'HEAD') return bare(405);
  const [range, first, last] = /^bytes=(?=.*\d)(\d*)-(\d*)$/.exec(asked.get('range') ?? '') ?? [];
  const start = range && !first ? Math.max(file.size - Number(last), 0) : Number(first ?? 0);
  const end = Math.min(first && last ? Number(last) + 1 : Infinity, file.size);
  if (range && start >= end) return bare(416);
  const headers = {
    'content-type':
      TYPES[extname(new URL(url).pathname).slice(1).toLowerCase()] ?? 'application/octet-stream',
    'content-length': String(end - start),
    ...(range && { 'content-range': `bytes ${start}-${end - 1}/${file.size}` }),
  };
  return { ...bare(range ? 206 : 200), headers, ...(method === 'GET' && { start, end }) };
}

function readPart(path: string, start: number, end: number): Buffer<ArrayBuffer> {
  const [file, part] = [openSync(path, 'r'), Buffer.alloc(end - start)];
  try {
    return part.subarray(0, readSync(file, part, 0, part.length, start));
  } finally {
    closeSync(file);
  }
}

function checkRoot(value: unknown): string {
  const address = (value as Partial<URL> | null)?.href ?? value;
  if (typeof address !== 'string' || address === '')
    throw check.typeError("a folder's path or URL", 'root', value);
  const path = address.startsWith('file:') ? fileURLToPath(address) : resolve(check.string(address, 'root'));
  if (statSync(path, { throwIfNoEntry: false })?.isDirectory()) return path;
  throw check.typeError('a folder that exists', 'root', address);
}

const isWithin = (folder: string, path: string): boolean => join(path, sep).startsWith(join(folder, sep));

/** The files of one page. */
export class Site {
  readonly base: URL;
  /** `Request`, for addresses that are relative to the page. */
  readonly Request = new Proxy(PlainRequest, {
    construct: (_, [input, init]: [RequestInfo | URL, RequestInit?], target) =>
      Reflect.construct(PlainRequest, [this.#resolved(input), init], target) as object,
  });
  readonly #root: string;
  readonly #realRoot: string;

  /** Checks `root`, which is openCanvas's option. */
  constructor(root: unknown = process.cwd()) {
    this.#root = checkRoot(root);
    this.#realRoot = realpathSync(this.#root);
    this.base = pathToFileURL(join(this.#root, sep));
  }

  /** An address with a leading slash starts at the root, unless nothing is there and it is a file's whole path. */
  resolve(given: string | URL): URL {
    const address = String(given);
    // A path that starts with a drive's letter would pass for a URL.
    if (/^[a-z]:[\\/]/i.test(address)) return pathToFileURL(address);
    if (!URL.canParse(address, this.base.href)) throw check.typeError('a URL', 'an address', address);
    const url = new URL(address, this.base);
    const hasSlash = /^\/(?!\/)/.test(address);
    // What an engine makes of such an address, when it resolves that against document.baseURI itself.
    const wasResolved = address.startsWith('file:///') && !url.href.startsWith(this.base.href);
    if (!hasSlash && !wasResolved) return url;
    const path = hasSlash ? address : url.pathname + url.search;
    // As Vite serves them: a file by its whole path, and those in the folder public.
    if (path.startsWith('/@fs/')) return new URL(`file://${path.slice(4)}`);
    const [rooted, published] = [new URL(`.${path}`, this.base), new URL(`./public${path}`, this.base)];
    return (
      [rooted, published].find((each) => existsSync(each)) ?? (hasSlash && !existsSync(url) ? rooted : url)
    );
  }

  readonly fetch = async (input: RequestInfo | URL, init?: RequestInit): Promise<Response> => {
    const target = this.#resolved(input);
    const { protocol, username, password, href } =
      target instanceof PlainRequest ? new URL(target.url) : target;
    // The runtime refuses them too, and quotes them.
    if (username || password)
      throw new TypeError(printable(`${href} has credentials. Send them in an Authorization header.`));
    if (protocol === 'file:') return await pending.during(this.#fetchFile(new PlainRequest(target, init)));
    const response = await pending.during(plainFetch(target, init));
    if (response.body) pending.whileRead(response.body);
    return response;
  };

  /** For a synchronous XMLHttpRequest. */
  answerNow(request: Request): Answer {
    try {
      const path = this.#pathOf(request.url);
      const { start = 0, end, ...answer } = plan(request, statSync(path));
      return { ...answer, body: end === undefined ? null : readPart(path, start, end) };
    } catch (error) {
      return refusal(error);
    }
  }

  #resolved(input: RequestInfo | URL): Request | URL {
    return input instanceof PlainRequest ? input : this.resolve(input);
  }

  /** The only way from an address to a file. It follows links, and throws for what is outside the root. */
  #pathOf(url: string): string {
    const named = fileURLToPath(url);
    const path = existsSync(named) ? realpathSync(named) : undefined;
    if (path ? isWithin(this.#realRoot, path) : isWithin(this.#root, named)) return path ?? named;
    throw new OutsideRoot(
      `${path ?? named} is not read, since it is outside ${this.#root}. Give openCanvas a root that holds it.`,
    );
  }

  async #fetchFile(request: Request): Promise<Response> {
    const { url, signal } = request;
    const reading = async (): Promise<Answer> => {
      const path = this.#pathOf(url);
      const { start = 0, end, ...answer } = plan(request, await stat(path));
      if (end === undefined) return answer;
      const body =
        end > start
          ? await buffer(createReadStream(path, { start, end: end - 1, signal, highWaterMark: 1 << 20 }))
          : Buffer.alloc(0);
      return { ...answer, body };
    };
    const { body, ...head } = await reading().catch(refusal);
    signal.throwIfAborted();
    return extend(new Response(body, head), { url });
  }
}
