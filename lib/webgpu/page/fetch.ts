// Loaders use fetch, with addresses that are relative to their page. Here that is the working directory.
import { readFileSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { STATUS_CODES } from 'node:http';
import { extname } from 'node:path';
import { pathToFileURL } from 'node:url';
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

export const baseUrl = (): URL => pathToFileURL(`${process.cwd()}/`);

/** A path that starts with a drive's letter would pass for a URL. */
export const resolve = (address: string | URL): URL =>
  /^[a-z]:[\\/]/i.test(String(address)) ? pathToFileURL(String(address)) : new URL(address, baseUrl());

const resolved = (input: RequestInfo | URL): Request | URL =>
  input instanceof PlainRequest ? input : resolve(input);

export const LocalRequest = new Proxy(PlainRequest, {
  construct: (_, [input, init]: [RequestInfo | URL, RequestInit?], target) =>
    Reflect.construct(PlainRequest, [resolved(input), init], target) as object,
});

const bare = (status: number): Answer => ({
  status,
  statusText: STATUS_CODES[status]!,
  headers: {},
  body: null,
});

function refusal(error: unknown): Answer {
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

/** For a synchronous XMLHttpRequest. */
export function answerNow(request: Request): Answer {
  try {
    return answer(request, readFileSync(new URL(request.url)));
  } catch (error) {
    return refusal(error);
  }
}

async function fetchFile(request: Request): Promise<Response> {
  const { url, signal } = request;
  const { body, ...head } = await readFile(new URL(url), { signal }).then(
    (file) => answer(request, file),
    refusal,
  );
  signal.throwIfAborted();
  return extend(new Response(body, head), { url });
}

export async function fetchLocally(input: RequestInfo | URL, init?: RequestInit): Promise<Response> {
  const target = resolved(input);
  const isFile = (target instanceof PlainRequest ? target.url : target.href).startsWith('file:');
  if (isFile) return await pending.during(fetchFile(new PlainRequest(target, init)));
  const response = await pending.during(plainFetch(target, init));
  if (response.body) pending.whileRead(response.body);
  return response;
}
