import { Blob } from 'node:buffer';
import { URL } from 'node:url';
import { runInThisContext } from 'node:vm';

/** Node's own global object. Jest and vitest's vm pools give modules another, but Dawn sees only this one. */
export const runtime = runInThisContext('globalThis') as typeof globalThis;

/** The runtime's classes that a page uses, for where a test runner's DOM has hidden them or put its own there. */
export function runtimeGlobals(): object {
  const { Response, Headers, ReadableStream, TextDecoder, TextEncoder, structuredClone } = runtime;
  return { Blob, URL, Response, Headers, ReadableStream, TextDecoder, TextEncoder, structuredClone };
}
