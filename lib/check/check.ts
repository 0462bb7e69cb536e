// Runs the trials, and works out what avoids each failure.
import { arch, homedir, hostname, platform, release, userInfo } from 'node:os';
import type { DeviceInfo } from '../device/info';
import type { RejectedDevice } from '../device/rejections';
import { allBut, FEATURES, type Feature } from '../driver/features';
import { runTrial, type Result } from './runner';
import type { Place } from './stage';
import { TRIALS, type Trial } from './trials';

export interface Row extends Pick<Result, 'outcome' | 'detail'> {
  name: string;
  /** For a failure: the features without which it passes, or is never tried. */
  disable?: Feature[];
}

export interface CheckReport {
  formatVersion: 1;
  date: string;
  system: Record<'platform' | 'arch' | 'release' | 'node', string>;
  device: DeviceInfo | undefined;
  rejected: readonly RejectedDevice[];
  surface: string | undefined;
  trials: Row[];
  /** For VKPRESENT_DISABLE. */
  disable: Feature[];
}

/** Messages may have paths in them, and the report is for strangers. */
function anonymous(text: string): string {
  const names = [homedir(), hostname(), process.env.USER, process.env.USERNAME];
  try {
    names.push(userInfo().username);
  } catch {
    // A container's user may have no name.
  }
  const pattern = names
    .flatMap((name) => (name && name.length > 1 ? name.replace(/\W/g, '\\$&') : []))
    .join('|');
  return pattern ? text.replace(new RegExp(`(?<!\\w)(${pattern})(?!\\w)`, 'gi'), '***') : text;
}

type Run = (trial: Trial, disable?: readonly Feature[]) => Promise<Result>;

/** A trial with all features names no suspect, so it is run again without those that have failed, and then without any. */
async function cureFor(trial: Trial, blamed: Feature[], run: Run): Promise<Feature[] | undefined> {
  if (trial.features !== 'all') return trial.features.length > 0 ? trial.features.slice(-1) : undefined;
  const roots = FEATURES.filter((feature) =>
    FEATURES.every((other) => other === feature || allBut([other]).includes(feature)),
  );
  for (const disable of blamed.length > 0 ? [blamed, roots] : [roots])
    if ((await run(trial, disable)).outcome !== 'failed') return disable;
  return undefined;
}

/** It throws if there is nothing to try. `only` is part of the names of the trials that are wanted. */
export async function check(
  place: Place,
  only: string,
  onProgress: (share: number, label: string) => void,
): Promise<CheckReport> {
  const [first, ...rest] = TRIALS as [Trial, ...Trial[]];
  const isWanted = ({ name }: Trial): boolean => name.includes(only.toLowerCase());
  if (!TRIALS.some(isWanted))
    throw new Error(`No trial is named '${only}'. There are: ${TRIALS.map(({ name }) => name).join(', ')}.`);
  const [wanted, rows] = [rest.filter(isWanted), [] as Row[]];
  const run: Run = ({ name }, disable = []) =>
    runTrial({ name, place }, disable, (step) => {
      onProgress(rows.length / (wanted.length + 1), `${name}: ${step}`);
    });
  const blamed = (): Feature[] =>
    FEATURES.filter((feature) => rows.some(({ disable }) => disable?.includes(feature)));
  const add = async (trial: Trial, { outcome, detail }: Result): Promise<void> => {
    const disable = outcome === 'failed' ? await cureFor(trial, blamed(), run) : undefined;
    rows.push({ name: trial.name, outcome, detail: anonymous(detail), disable });
  };

  const plain = await run(first);
  if (plain.cannotStart) throw new Error(plain.detail);
  await add(first, plain);
  place = { ...place, select: plain.device?.index ?? place.select };
  for (const trial of wanted)
    await add(
      trial,
      plain.outcome === 'passed' ? await run(trial) : { outcome: 'skipped', detail: 'plain frames fail' },
    );
  return {
    formatVersion: 1,
    date: new Date().toISOString(),
    system: { platform: platform(), arch: arch(), release: anonymous(release()), node: process.version },
    device: plain.device,
    rejected: (plain.rejected ?? []).map(({ name, reason }) => ({ name, reason: anonymous(reason) })),
    surface: plain.surface,
    trials: rows,
    disable: blamed(),
  };
}
