// The arithmetic of a round-robin database: updates become rates, rates become steps, and steps become rows.
import type { Archive, Definition, Source } from './definition.js';

const MAX_FETCHED_ROWS = 200_000;
/** As in rrdtool, a new database takes updates from this long before its creation. */
const CREATION_SLACK_SECONDS = 10;

/** Null is unknown. */
export type Values = (number | null)[];

/** What has been gathered towards a step or a row: `known` counts seconds or steps. */
interface Pending {
  value: number;
  known: number;
}

/** Everything but the rows. Plain JSON. */
export interface Database extends Definition {
  lastTime: number;
  lastValues: Values;
  /** By source. */
  pendingStep: Pending[];
  /** By archive, then by source. */
  pendingRows: Pending[][];
}

export interface Row {
  archive: number;
  /** The end of the span that it covers. */
  time: number;
  values: Values;
}

/** The times of a fetch's rows are `start + step` up to `end`. */
export interface Grid {
  start: number;
  step: number;
  end: number;
}

const nothing = (sources: unknown[]): Pending[] => sources.map(() => ({ value: 0, known: 0 }));
const floorTo = (time: number, span: number): number => Math.floor(time / span) * span;

export function createDatabase(definition: Definition, now: number): Database {
  const { sources, archives } = definition;
  return {
    ...definition,
    lastTime: now - CREATION_SLACK_SECONDS,
    lastValues: sources.map(() => null),
    pendingStep: nothing(sources),
    pendingRows: archives.map(() => nothing(sources)),
  };
}

function increase(type: string, value: number, previous: number): number {
  if (type === 'DERIVE' || value >= previous) return value - previous;
  return value + (previous < 2 ** 32 ? 2 ** 32 : 2 ** 64) - previous;
}

function rateOf(source: Source, value: number | null, previous: number | null, seconds: number): number | null {
  const { type, heartbeat, min, max } = source;
  if (value === null || seconds > heartbeat) return null;
  let rate = type === 'GAUGE' ? value : value / seconds;
  if (type === 'COUNTER' || type === 'DERIVE') {
    if (previous === null) return null;
    rate = increase(type, value, previous) / seconds;
  }
  return rate < (min ?? -Infinity) || rate > (max ?? Infinity) ? null : rate;
}

/** For an average, `value` holds the sum. */
function gather(pending: Pending[], values: Values, weight: number, consolidation = 'AVERAGE'): void {
  values.forEach((value, source) => {
    const into = pending[source];
    if (value === null || weight === 0) return;
    if (consolidation === 'AVERAGE') into.value += value * weight;
    else if (consolidation === 'LAST' || into.known === 0) into.value = value;
    else into.value = (consolidation === 'MIN' ? Math.min : Math.max)(into.value, value);
    into.known += weight;
  });
}

function conclude(pending: Pending[], leastKnown: number, consolidation = 'AVERAGE'): Values {
  return pending.splice(0, pending.length, ...nothing(pending)).map(({ value, known }) => {
    if (known === 0 || known < leastKnown) return null;
    return consolidation === 'AVERAGE' ? value / known : value;
  });
}

/** Feeds the steps between two step boundaries, which all have the same values, to one archive. */
function* consolidate(database: Database, index: number, from: number, to: number, values: Values): Generator<Row> {
  const { consolidation, unknownShare, steps, rows } = database.archives[index];
  const pending = database.pendingRows[index];
  const span = steps * database.step;
  // After a long gap, only the rows that the archive can still hold are worth making.
  const oldest = floorTo(to, span) - (values.every((value) => value === null) ? 0 : rows * span);
  for (let time = from; time < to;) {
    const rowEnd = floorTo(time, span) + span;
    gather(pending, values, (Math.min(rowEnd, to) - time) / database.step, consolidation);
    if (rowEnd > to) return;
    yield { archive: index, time: rowEnd, values: conclude(pending, steps * (1 - unknownShare), consolidation) };
    time = Math.max(rowEnd, oldest);
  }
}

/** Changes `database`, and returns the rows that the update completes. */
export function update(database: Database, time: number, values: Values): Row[] {
  const { step, sources, archives, lastTime, lastValues, pendingStep } = database;
  if (values.length !== sources.length) throw new Error(`expected ${sources.length} values, got ${values.length}`);
  if (time <= lastTime) throw new Error(`the time ${time} is not after that of the last update, ${lastTime}`);
  const rates = sources.map((source, i) => rateOf(source, values[i], lastValues[i], time - lastTime));
  Object.assign(database, { lastTime: time, lastValues: values });

  const [firstBoundary, lastBoundary] = [floorTo(lastTime, step) + step, floorTo(time, step)];
  gather(pendingStep, rates, Math.min(time, firstBoundary) - lastTime);
  if (time < firstBoundary) return [];
  const firstStep = conclude(pendingStep, step / 2);
  gather(pendingStep, rates, time - lastBoundary);
  return archives.flatMap((_, index) => [
    ...consolidate(database, index, firstBoundary - step, firstBoundary, firstStep),
    ...consolidate(database, index, firstBoundary, lastBoundary, rates),
  ]);
}

/** The finest archive that reaches back to `from`, or else the one that reaches furthest. */
export function chooseArchive(database: Database, consolidation: string, from: number): number {
  const reach = ({ steps, rows }: Archive): number => steps * rows * database.step;
  const matching = database.archives.filter((archive) => archive.consolidation === consolidation);
  if (matching.length === 0) throw new Error(`the RRD has no archive of type ${consolidation}`);
  const covering = matching.filter((archive) => database.lastTime - reach(archive) <= from);
  const [best] =
    covering.length > 0 ? covering.sort((a, b) => a.steps - b.steps) : matching.sort((a, b) => reach(b) - reach(a));
  return database.archives.indexOf(best);
}

export function gridOf(from: number, to: number, step: number): Grid {
  const grid = { start: floorTo(from, step), step, end: floorTo(to, step) + step };
  if (grid.end - grid.start > MAX_FETCHED_ROWS * step) throw new Error(`a fetch may span ${MAX_FETCHED_ROWS} rows`);
  return grid;
}

export const timesOf = ({ start, step, end }: Grid): number[] =>
  Array.from({ length: (end - start) / step }, (_, row) => start + (row + 1) * step);
