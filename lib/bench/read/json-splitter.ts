// Takes the frames out of a report's JSON as it streams by, so that no more than one is ever parsed at once.

// Parsed, JSON can take twenty times its length. These are far above what any release has written.
const LONGEST = { frame: 4096, rest: 4 * 1024 * 1024 };
// In the report, its runs, a run, and that run's frames.
const IN_FRAMES = '{[{[';
const DEEPEST = 32;
const MARKS = /["{}[\]\\]/g;

/** @internal It finds only where values begin and end. JSON.parse judges them. */
export class JsonSplitter {
  /** All but the frames. Each list of those is there as its index alone, such as `[0]`. */
  #rest = '';
  #recent = '';
  #frame = '';
  #open = '';
  #inString = false;
  #skip = 0;
  #lists = 0;
  #inList = false;
  /** How long the rest was when the last list of frames began. */
  #salvage = 0;

  constructor(private readonly onFrame: (json: string, list: number) => void) {}

  get isCutOff(): boolean {
    return this.#open !== '';
  }

  /** If it is cut off, the runs that have their statistics, which come before their frames. */
  get rest(): string | undefined {
    if (!this.isCutOff) return this.#rest;
    return this.#salvage > 0 ? `${this.#rest.slice(0, this.#salvage)}]}]}` : undefined;
  }

  add(text: string): void {
    let from = 0;
    const takeUpTo = (end: number): void => {
      this.#take(text.slice(from, end));
      from = end;
    };
    for (MARKS.lastIndex = this.#skip; MARKS.test(text);) {
      const after = MARKS.lastIndex;
      const mark = text[after - 1]!;
      if (mark === '\\') this.#skip = ++MARKS.lastIndex;
      else if (mark === '"') this.#inString = !this.#inString;
      else if (this.#inString) continue;
      else if (mark === '{' || mark === '[') {
        takeUpTo(after - 1);
        this.#open += mark;
        takeUpTo(after);
        this.#opened();
      } else {
        takeUpTo(this.#inList && this.#open === IN_FRAMES ? after - 1 : after);
        this.#closed();
      }
    }
    this.#skip = Math.max(0, this.#skip - text.length);
    takeUpTo(text.length);
  }

  #take(text: string): void {
    if (!this.#inList) {
      this.#rest += text;
      this.#recent = (this.#recent + text).slice(-64);
    } else if (this.#open !== IN_FRAMES) this.#frame += text;
    else if (/[^\s,]/.test(text)) throw new Error("It is not a report of vkpresent's: a frame is no object.");
    if (this.#frame.length > LONGEST.frame || this.#rest.length > LONGEST.rest)
      throw new Error("It is not a report of vkpresent's: it has too much that is not frames.");
  }

  #opened(): void {
    if (this.#open.length > DEEPEST)
      throw new Error("It is not a report of vkpresent's: it nests too deeply.");
    if (this.#open !== IN_FRAMES || this.#inList || !/"frames"\s*:\s*\[$/.test(this.#recent)) return;
    this.#inList = true;
    this.#rest += String(this.#lists++);
    this.#salvage = this.#rest.length;
  }

  #closed(): void {
    if (this.#open === IN_FRAMES) this.#inList = false;
    this.#open = this.#open.slice(0, -1);
    if (!this.#inList || this.#open !== IN_FRAMES) return;
    this.onFrame(this.#frame, this.#lists - 1);
    this.#frame = '';
  }
}
