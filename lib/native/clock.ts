/**
 * What to add to the addon's clock to get that of `process.hrtime.bigint()`. In Node they are one
 * clock, and measuring would only pick up a fake timer's reading. Bun and Deno count from their start.
 */
export function hrtimeOffset(addonNow: () => bigint): bigint {
  if (!process.versions.bun && !process.versions.deno) return 0n;
  let best = { width: 2n ** 63n, offset: 0n };
  for (let attempt = 0; attempt < 20; attempt++) {
    const [before, theirs, after] = [addonNow(), process.hrtime.bigint(), addonNow()];
    if (after - before < best.width) best = { width: after - before, offset: theirs - (before + after) / 2n };
  }
  return best.offset;
}
