// What `vkpresent check` tries. Each trial has only the features that it names, so a failure has one suspect.
import type { Feature } from '../driver/features';
import * as exercises from './exercises';
import * as pixels from './pixels';
import type { Stage } from './stage';

export interface Trial {
  name: string;
  /** It is left out unless the device and the surface have them all. The last is what a failure blames. */
  features: readonly Feature[] | 'all';
  /** Throws what is wrong, or says what was seen. */
  exercise(stage: Stage): Promise<string>;
}

const WAIT = ['presentId', 'presentWait'] as const;
const WAIT_2 = ['presentId2', 'presentWait2'] as const;
const TIMING = ['presentId2', 'presentWait2', 'presentTiming'] as const;

/** The first needs no feature, and tells the rest which device to take. */
export const TRIALS: readonly Trial[] = [
  { name: 'frames', features: [], exercise: exercises.inOrder },
  { name: 'present_id', features: ['presentId'], exercise: exercises.inOrder },
  { name: 'present_id2', features: ['presentId2'], exercise: exercises.inOrder },
  { name: 'present_wait', features: WAIT, exercise: exercises.waits },
  { name: 'present_wait2', features: WAIT_2, exercise: exercises.waits },
  { name: 'fences', features: ['presentFence'], exercise: exercises.fences },
  { name: 'present_timing', features: TIMING, exercise: exercises.displayTimes },
  { name: 'display times', features: 'all', exercise: exercises.displayTimes },
  { name: 'timed frames', features: 'all', exercise: exercises.timedFrames },
  { name: 'uploads', features: [], exercise: pixels.uploads },
  { name: 'shared images', features: [], exercise: pixels.sharedImages },
  { name: 'recreation', features: 'all', exercise: exercises.recreation },
  { name: 'software barrier', features: 'all', exercise: (stage) => exercises.barrier(stage, 'software') },
  {
    name: 'present_barrier',
    features: ['presentBarrier'],
    exercise: (stage) => exercises.barrier(stage, 'hardware'),
  },
];
