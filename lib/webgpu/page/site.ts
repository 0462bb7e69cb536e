// Loaders use fetch, with addresses that are relative to their page. Here a folder answers, as a web server would.
import { existsSync, readFileSync, realpathSync, statSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { STATUS_CODES } from 'node:http';
import { extname, join, resolve, sep } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import * as check from '../../support/checks';
import { printable, warn } from '../../support/text';
import { extend } from '../members';
import { pending } from './pending';

const { fetch: plainFetch, Request: PlainRequest } = globalThis;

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

function answer({ url, method, headers: asked }: Request, file: Buffer<ArrayBuffer>): Answer {
  if (method !== 'GET' && method !== 'HEAD') return bare(405);
  const range = /^bytes=(\d+)-(\d*)$/.exec(asked.get('range') ?? '');
  const start = Number(range?.[1] ?? 0);
  const body = file.subarray(start, range?.[2] ? Number(range[2]) + 1 : undefined);
  if (range && body.length === 0) return bare(416);
  const headers = {
    'content-type':
      TYPES[extname(new URL(url).pathname).slice(1).toLowerCase()] ?? 'application/octet-stream',
    'content-length': String(body.length),
    ...(range && { 'content-range': `bytes ${start}-${start + body.length - 1}/${file.length}` }),
  };
  return { ...bare(range ? 206 : 200), headers, body: method === 'GET' ? body : null };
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
    const rooted = new URL(`.${hasSlash ? address : url.pathname + url.search}`, this.base);
    return existsSync(rooted) || (hasSlash && !existsSync(url)) ? rooted : url;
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
      return answer(request, readFileSync(this.#pathOf(request.url)));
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
    const reading = async (): Promise<Answer> =>
      answer(request, await readFile(this.#pathOf(url), { signal }));
    const { body, ...head } = await reading().catch(refusal);
    signal.throwIfAborted();
    return extend(new Response(body, head), { url });
  }
}
