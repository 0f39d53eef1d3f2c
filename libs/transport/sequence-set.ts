/** Beyond this many runs, the oldest gap is given up: it counts as missing for good. */
const MAX_RUNS = 64;

/** Which of a stream's sequence numbers have been seen. Plain JSON, so that it can be stored. */
export interface SequenceSet {
  /** In order, apart, and inclusive. */
  runs: [from: number, to: number][];
  givenUp: number;
}

export function newSequenceSet(): SequenceSet {
  return { runs: [], givenUp: 0 };
}

export function highestOf({ runs }: SequenceSet): number {
  return runs.at(-1)?.[1] ?? 0;
}

export function hasSequence({ runs }: SequenceSet, sequence: number): boolean {
  return runs.some(([from, to]) => from <= sequence && sequence <= to);
}

/** How many numbers between the lowest and the highest have not been seen. */
export function missingFrom({ runs, givenUp }: SequenceSet): number {
  return runs.reduce((sum, [from], index) => (index === 0 ? sum : sum + from - runs[index - 1][1] - 1), givenUp);
}

/** False if it was there already. */
export function addSequence(set: SequenceSet, sequence: number): boolean {
  if (hasSequence(set, sequence)) return false;
  const { runs } = set;
  const at = runs.filter(([, to]) => to < sequence).length;
  runs.splice(at, 0, [sequence, sequence]);
  if (runs[at + 1]?.[0] === sequence + 1) joinNext(set, at);
  if (runs[at - 1]?.[1] === sequence - 1) joinNext(set, at - 1);
  if (runs.length > MAX_RUNS) joinNext(set, 0);
  return true;
}

function joinNext(set: SequenceSet, at: number): void {
  const [[from, to]] = set.runs.splice(at + 1, 1);
  set.givenUp += from - set.runs[at][1] - 1;
  set.runs[at][1] = to;
}
