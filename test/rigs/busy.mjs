/** Keeps JavaScript from its event loop until something has happened that does not need it. */
export function busyUntil(condition) {
  const nothing = new Int32Array(new SharedArrayBuffer(4));
  for (let looks = 0; !condition(); looks++) {
    if (looks === 12_000) throw new Error(`This never held while JavaScript was busy: ${condition}`);
    Atomics.wait(nothing, 0, 0, 5);
  }
}
