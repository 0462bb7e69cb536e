import * as check from '../../support/checks';

/** What else is known of a frame. */
export interface TrackOptions {
  /** The moment that its picture shows, such as its `expectedNs`. Default: the frame's start. */
  animationNs?: bigint | null;
  /** The input events that it is the first to show. If it is dropped, they count for the next frame that is not. */
  input?: Iterable<{ readonly timeNs: bigint; readonly type?: string }>;
}

/** @internal */
export interface FrameFacts {
  animationNs?: bigint;
  /** The earliest of its input, and of its clicks. */
  inputNs?: bigint;
  clickNs?: bigint;
}

/** @internal */
export function earlier(a: bigint | undefined, b: bigint | undefined): bigint | undefined {
  return a === undefined || (b !== undefined && b < a) ? b : a;
}

function checkTime(value: unknown, name: string): bigint {
  if (typeof value !== 'bigint') throw check.typeError('a bigint', name, value);
  return value;
}

/** @internal */
export function checkTrackOptions(options: unknown): FrameFacts {
  const { animationNs, input = [] } = check.options(options, 'options', ['animationNs', 'input']);
  if (typeof input !== 'object' || !input || !(Symbol.iterator in input))
    throw check.typeError('an array of events', 'input', input);
  const facts: FrameFacts = {
    animationNs: check.optional(animationNs ?? undefined, checkTime, 'animationNs'),
  };
  for (const event of input as Iterable<{ timeNs?: unknown; type?: unknown } | null | undefined>) {
    const timeNs = checkTime(event?.timeNs, "each input event's timeNs");
    facts.inputNs = earlier(facts.inputNs, timeNs);
    if (event?.type === 'pointerdown') facts.clickNs = earlier(facts.clickNs, timeNs);
  }
  return facts;
}
