import { createReadStream } from 'node:fs';
import { pipeline } from 'node:stream';
import { DecodeStream } from 'encoding-sniffer';

// What is looked at to tell a file's kind.
const SAMPLE_LENGTH = 256 * 1024;

/** @internal A file as UTF-8, or as its byte-order mark says. It comes in pieces, of which the first is the whole sample. */
export async function* readText(path: string): AsyncGenerator<string, undefined> {
  const decoder = new DecodeStream({ defaultEncoding: 'utf-8', maxBytes: 4 });
  let sample: string | undefined = '';
  for await (const piece of pipeline(
    createReadStream(path),
    decoder,
    () => undefined,
  ) as AsyncIterable<string>) {
    if (sample === undefined) yield piece;
    else if ((sample += piece).length >= SAMPLE_LENGTH) {
      yield sample;
      sample = undefined;
    }
  }
  if (sample !== undefined) yield sample;
}
