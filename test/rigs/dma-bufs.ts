// Buffers and fences as a producer hands them over, for a process that has test/rigs/udmabuf.cc preloaded.
import { closeSync, ftruncateSync, writeSync } from 'node:fs';
import koffi from 'koffi';
import { closeLater } from './rig';

const own = koffi.load(null);
const MAY_BE_SEALED = 2;
const closedLater = (fd) => closeLater({ close: () => closeSync(fd) }) && fd;

/** The caller closes it. */
export function newDmaBuf(bytes, size = Math.ceil(bytes.length / 4096) * 4096) {
  const fd = own.func('int memfd_create(str, int)')('picture', MAY_BE_SEALED);
  ftruncateSync(fd, size);
  writeSync(fd, bytes);
  return fd;
}

export const dmaBuf = (bytes, size = undefined) => closedLater(newDmaBuf(bytes, size));
export const syncFile = () => closedLater(own.func('int eventfd(int, int)')(0, 0));
export const signal = (fd) => writeSync(fd, BigUint64Array.of(1n));

export function setImplicitFence(fd) {
  const set = own.func('void setImplicitFence(int)');
  set(fd);
  closeLater({ close: () => set(-1) });
}
