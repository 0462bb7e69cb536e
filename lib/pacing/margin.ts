// Speeds and steps are in refresh periods, and the wait before a probe is in frames.
const RETURN_SPEED = 1 / 64;
const PROBE_SPEED = 1 / 256;
const BACK_OFF = 1 / 4;
const LARGEST_STEP = 1 / 8;
const PROBE_AFTER = { afterSurprise: 60, afterFirstProbe: 240, afterProbe: 1800 };
// Kept clear of the deadline, for the compositor's own jitter.
const CLEARANCE_NS = 500_000;

/**
 * How long before a refresh a frame should be ready. No compositor tells its deadline, so this closes
 * in until a frame misses, and then keeps clear. The deadline may move, so now and then it tries again.
 */
export class Margin {
  /** The longest lead that is believed to miss. */
  deadline = 0;
  #calmFrames = 0;
  #probeAfter = 0;

  /** `value` is where it starts from. */
  constructor(
    public value: number,
    private readonly period: number,
  ) {}

  /** A frame was shown, `lead` after it was ready. */
  madeIt(lead: number): void {
    this.deadline = Math.max(0, Math.min(this.deadline, lead));
    const clear = this.deadline + CLEARANCE_NS;
    const probing = ++this.#calmFrames > this.#probeAfter;
    if (this.value > clear) this.value = Math.max(clear, this.value - this.period * RETURN_SPEED);
    else if (probing) this.value = Math.max(CLEARANCE_NS, this.value - this.period * PROBE_SPEED);
  }

  /** A frame that was ready `lead` before its refresh was shown later. */
  missed(lead: number): void {
    // Then the app was late, which says nothing new of the compositor.
    if (lead < this.deadline && this.value > this.deadline) return;
    if (this.#probeAfter === 0) this.#probeAfter = PROBE_AFTER.afterFirstProbe;
    // A miss that was not looked for may be a hiccup, so what it teaches is soon put to the test.
    else
      this.#probeAfter =
        this.#calmFrames > this.#probeAfter ? PROBE_AFTER.afterProbe : PROBE_AFTER.afterSurprise;
    this.#calmFrames = 0;
    this.deadline = Math.min(
      Math.max(this.deadline, lead),
      this.value + this.period * LARGEST_STEP,
      this.period,
    );
    this.value = Math.min(
      this.deadline + Math.max(this.period * BACK_OFF, CLEARANCE_NS),
      this.period + CLEARANCE_NS,
    );
  }
}
