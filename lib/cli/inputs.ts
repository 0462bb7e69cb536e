// The files that `report` reads.
import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';

const CAPTURE = /^[^.].*\.(csv|json)$/i;
// What MangoHud, FrameView, OCAT and PresentMon put beside their logs: summaries, and a VR compositor's frames.
const SUMMARY = /(_summary|-stats|_WMR|_SteamVR|_OculusVR)\.csv$/i;

/** The same for two paths to one file. */
function identity(file: string): string | undefined {
  const stats = statSync(file, { throwIfNoEntry: false, bigint: true });
  return stats?.isFile() ? `${stats.dev}:${stats.ino}` : undefined;
}

/** A folder stands for the captures in it, but for those that are `taken`. */
export function expandFolders(paths: string[], taken: string[] = []): string[] {
  const others = taken.map(identity);
  return paths.flatMap((path) => {
    if (!statSync(path, { throwIfNoEntry: false })?.isDirectory()) return path;
    const files = readdirSync(path)
      .filter((name) => CAPTURE.test(name) && !SUMMARY.test(name))
      .sort(new Intl.Collator('en', { numeric: true }).compare)
      .map((name) => join(path, name))
      .filter((file) => identity(file) && !others.includes(identity(file)));
    if (files.length === 0) throw new Error(`${path} has no CSV or JSON file to read.`);
    return files;
  });
}

export function refuseToOverwrite(inputs: string[], outputs: (string | undefined)[]): void {
  const clash = outputs.find(
    (file) => file && identity(file) && inputs.map(identity).includes(identity(file)),
  );
  if (clash) throw new Error(`${clash} is being read, so it cannot be written. Name another file.`);
}
