// Loaders use fetch, with addresses that are relative to their page. Here that is the working directory.
import { readFile } from 'node:fs/promises';
import { pathToFileURL } from 'node:url';

const { fetch: plainFetch, Request: PlainRequest } = globalThis;

function resolved(input: RequestInfo | URL): RequestInfo | URL {
  return typeof input === 'string' ? new URL(input, pathToFileURL(`${process.cwd()}/`)) : input;
}

export const LocalRequest = new Proxy(PlainRequest, {
  construct: (_, [input, init]: [RequestInfo | URL, RequestInit?], target) =>
    Reflect.construct(PlainRequest, [resolved(input), init], target) as object,
});

export async function fetchLocally(input: RequestInfo | URL, init?: RequestInit): Promise<Response> {
  const target = resolved(input);
  const url = new URL(target instanceof PlainRequest ? target.url : target);
  if (url.protocol !== 'file:') return await plainFetch(target, init);
  return new Response(await readFile(url));
}
