// Reads the outline of a SPIR-V module, to refuse what is plainly not a shader that we can run.
import { limits } from '../limits';
import * as check from '../support/checks';

const MAGIC = 0x07230203;
const HEADER_WORDS = 5;
const Op = { EntryPoint: 15, FunctionEnd: 56, Variable: 59, Decorate: 71 };
const FRAGMENT = 4;
const INPUT = 1;
const LOCATION = 30;
const DESCRIPTOR_SET = 34;
/** The newest SPIR-V 1.x that each Vulkan 1.x takes. */
const NEWEST_SPIRV = [0, 3, 5, 6];

function refuse(problem: string): never {
  throw new TypeError(
    `Expected a SPIR-V fragment shader for spirv, but ${problem}. Compile one with: glslangValidator -V shader.frag`,
  );
}

/** A private copy of the module's words, the name of its fragment entry point, and whether it has an input. */
export function readFragmentShader(
  value: unknown,
  apiVersion: number,
): { words: Uint32Array; entryPoint: string; readsUv: boolean } {
  const bytes = check.bytes(value, 'spirv');
  if (bytes.length > limits.shaderBytes)
    throw check.rangeError(`at most ${limits.shaderBytes} bytes`, 'spirv', bytes.length);
  const words = new Uint32Array(bytes.slice(0, bytes.length & ~3).buffer);
  if (words[0] !== MAGIC) refuse('it does not start with the SPIR-V magic number');
  if (bytes.length % 4 !== 0) refuse('its length is not a multiple of 4');

  let entryPoint: string | undefined;
  let readsUv = false;
  const locations = new Map<number | undefined, number | undefined>();
  let opcode = 0;
  for (let at = HEADER_WORDS, length; at < words.length; at += length) {
    opcode = words[at]! & 0xffff;
    length = words[at]! >>> 16;
    if (length === 0 || at + length > words.length) refuse('it is cut short or damaged');
    if (opcode === Op.Decorate && words[at + 2] === DESCRIPTOR_SET)
      refuse('it uses descriptors, and only push constants are bound');
    if (opcode === Op.Decorate && words[at + 2] === LOCATION) locations.set(words[at + 1], words[at + 3]);
    if (opcode === Op.Variable && words[at + 3] === INPUT && locations.has(words[at + 2])) {
      if (locations.get(words[at + 2]) !== 0)
        refuse('it has an input past location 0, and only that one is fed');
      readsUv = true;
    }
    if (opcode === Op.EntryPoint && words[at + 1] === FRAGMENT && length > 3) {
      entryPoint ??= Buffer.from(words.buffer, (at + 3) * 4, (length - 3) * 4)
        .toString()
        .split('\0')[0];
    }
  }
  if (opcode !== Op.FunctionEnd) refuse('it is cut short or damaged');
  if (entryPoint === undefined) refuse('it has no fragment entry point');

  const version = (words[1]! >>> 8) & 0xff;
  const newest = NEWEST_SPIRV[(apiVersion >>> 12) & 0x3ff] ?? 6;
  if (version > newest) refuse(`it is SPIR-V 1.${version}, and this device takes up to 1.${newest}`);
  return { words, entryPoint, readsUv };
}
