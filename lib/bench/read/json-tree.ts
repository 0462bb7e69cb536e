// Parses JSON as it streams by, within bounds of memory.
import { TokenParser, Tokenizer, TokenType } from '@streamparser/json';

/** @internal */
export const MOST_JSON = 256 * 1024 * 1024;
/** @internal */
export const tooLarge = (): Error => new Error('It is JSON of more than 256 MB. CSV may be of any size.');

// Parsed, JSON can take twenty times its length. These are roughly bytes of heap, far above what any tool writes.
const BUDGET = { usual: 16e6, ofCapFrameX: 200e6 };
const COST = { container: 100, text: 50, other: 10 };
const DEEPEST = 32;
const LONGEST_TOKEN = 1024 * 1024;

/** @internal */
export const notAReport = (why: string): Error => new Error(`It is not a report of vkpresent's: ${why}.`);

/** @internal Each value of `runs[run].frames` goes to `onFrame`, and is left out of the tree. */
export async function parseTree(
  pieces: AsyncIterable<string>,
  onFrame: (frame: unknown, run: number) => void,
): Promise<{ tree: Record<string, unknown>; isCutOff: boolean }> {
  const [tokenizer, parser] = [new Tokenizer(), new TokenParser()];
  let tree: Record<string, unknown> = {};
  let [spent, length, lastTokenAt, beforeContainer] = [0, 0, 0, 0];
  /** What had been spent as each open container began. */
  const open: number[] = [];
  parser.onValue = ({ value, parent, stack }) => {
    tree = (stack[1]?.value ?? parent ?? value) as typeof tree;
    if (
      stack.length !== 4 ||
      stack[1]!.key !== 'runs' ||
      stack[3]!.key !== 'frames' ||
      !Array.isArray(parent)
    )
      return;
    onFrame(parent.pop(), Number(stack[2]!.key));
    spent = beforeContainer;
  };
  tokenizer.onToken = (info) => {
    const { token, value } = info;
    lastTokenAt = length;
    if (token === TokenType.LEFT_BRACE || token === TokenType.LEFT_BRACKET) {
      if (open.push(spent) > DEEPEST) throw notAReport('it nests too deeply');
      spent += COST.container;
    } else if (token === TokenType.RIGHT_BRACE || token === TokenType.RIGHT_BRACKET)
      beforeContainer = open.pop() ?? 0;
    else if (token === TokenType.STRING) spent += COST.text + 2 * (value as string).length;
    else if (token !== TokenType.COMMA && token !== TokenType.COLON) spent += COST.other;
    if (spent > BUDGET.usual && !('Runs' in tree && spent <= BUDGET.ofCapFrameX))
      throw notAReport('it has too much that is not frames');
    parser.write(info);
  };
  for await (const piece of pieces) {
    if ((length += piece.length) > MOST_JSON) throw tooLarge();
    try {
      tokenizer.write(piece);
    } catch (error) {
      const { message } = error as Error;
      throw message.startsWith('It is')
        ? error
        : new Error(`It is not whole JSON: ${message}`, { cause: error });
    }
    if (length - lastTokenAt > LONGEST_TOKEN) throw notAReport('it has a text that never ends');
  }
  return { tree, isCutOff: open.length > 0 };
}
