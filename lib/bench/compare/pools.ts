// Gathers the runs of one name from several files.
import type { Report, Run } from '../report';

/** @internal */
export interface Source extends Pick<Report, 'runs' | 'interrupted'> {
  file: string;
}

/** @internal */
export interface Pair {
  name: string;
  before: Run[];
  after: Run[];
}

// Process ids and addresses differ from one capture to the next.
const PROCESS = / \[\d+\]( 0x\w+)?/i;

/** A file's runs of one name, such as two processes', are told apart by their order. */
function named({ runs }: Source): Map<string, Run> {
  const found = new Map<string, Run>();
  for (const run of runs) {
    const bare = run.label.replace(PROCESS, '');
    let name = bare;
    for (let count = 2; found.has(name); count++) name = `${bare} (${count})`;
    found.set(name, run);
  }
  return found;
}

/** Lone runs are a pair whatever their names, unless those are the names of programs. */
function lonePair(baselines: Source[], others: Source[]): Pair | undefined {
  if (![...baselines, ...others].every(({ runs }) => runs.length === 1)) return undefined;
  const [before, after] = [baselines.flatMap(({ runs }) => runs), others.flatMap(({ runs }) => runs)];
  const isOneKind = (runs: Run[]): boolean => new Set(runs.map(({ label }) => label)).size === 1;
  const arePrograms = [...before, ...after].every(({ label }) => PROCESS.test(label));
  if (arePrograms || !isOneKind(before) || !isOneKind(after)) return undefined;
  return { name: after[0]!.label, before, after };
}

/** @internal The pairs, and a sentence for each run of the baseline that is missing. */
export function pairUp(baselines: Source[], others: Source[]): { pairs: Pair[]; missing: string[] } {
  const lone = lonePair(baselines, others);
  if (lone) return { pairs: [lone], missing: [] };
  const [olds, news] = [baselines.map(named), others.map(named)];
  const names = [...new Set(olds.flatMap((runs) => [...runs.keys()]))];
  const all = names.map((name) => ({
    name,
    before: olds.flatMap((runs) => runs.get(name) ?? []),
    after: news.flatMap((runs) => runs.get(name) ?? []),
  }));
  const missing = all.flatMap(({ name, after }) => {
    if (after.length === 0) return `The baseline's '${name}' has no run to compare with.`;
    // A file is a repeat of the baseline's files that it shares a run with, and must have what they all have.
    return news.flatMap((runs, index) => {
      const related = olds.filter((old) => [...old.keys()].some((each) => runs.has(each)));
      const lacks = !runs.has(name) && related.every((old) => old.has(name));
      return lacks ? `The baseline's '${name}' has no run in ${others[index]!.file}.` : [];
    });
  });
  return { pairs: all.filter(({ after }) => after.length > 0), missing };
}
