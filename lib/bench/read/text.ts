// A file as text, however an editor or a spreadsheet saved it.
import { createReadStream } from 'node:fs';

/** @internal What is looked at to tell a file's kind. */
export const SAMPLE_BYTES = 256 * 1024;

function encodingOf(sample: Buffer): string {
  const zeroes = (parity: number): number =>
    sample.subarray(0, 64).filter((byte, at) => at % 2 === parity && byte === 0).length;
  if ((sample[0] === 0xff && sample[1] === 0xfe) || zeroes(1) > 16) return 'utf-16le';
  if ((sample[0] === 0xfe && sample[1] === 0xff) || zeroes(0) > 16) return 'utf-16be';
  if (sample.subarray(0, 3).toString() === '\ufeff') return 'utf-8';
  try {
    new TextDecoder('utf-8', { fatal: true }).decode(sample, { stream: true });
    return 'utf-8';
  } catch {
    return 'windows-1252';
  }
}

/** @internal In pieces, of which the first is the whole sample. A byte-order mark is left out. */
export async function* readText(
  path: string,
  warn: (message: string) => void,
): AsyncGenerator<string, undefined> {
  let decoder: InstanceType<typeof TextDecoder> | undefined;
  let sample = Buffer.alloc(0);
  const start = (): string => {
    if (sample.subarray(0, 2).toString('latin1') === 'PK')
      throw new Error('It is a workbook or an archive. Save it as CSV.');
    decoder = new TextDecoder(encodingOf(sample));
    if (decoder.encoding === 'windows-1252') warn('It is not UTF-8, so names are read as Windows-1252.');
    return decoder.decode(sample, { stream: true });
  };
  for await (const chunk of createReadStream(path) as AsyncIterable<Buffer>) {
    if (decoder) yield decoder.decode(chunk, { stream: true });
    else if ((sample = Buffer.concat([sample, chunk])).length >= SAMPLE_BYTES) yield start();
  }
  if (!decoder) yield start();
}
