// rrdtool's definitions and times, as text.

const MAX_SOURCES = 32;
const MAX_ROWS = 200_000;
const SOURCE = /^DS:(\w{1,19}):(GAUGE|COUNTER|DERIVE|ABSOLUTE):([1-9]\d*):([^:]+):([^:]+)$/;
const ARCHIVE = /^RRA:(AVERAGE|MIN|MAX|LAST):(0|0?\.\d+):([1-9]\d*):([1-9]\d*)$/;
/** Holt-Winters forecasts, which ntopng's own scripts ask for. They are accepted and not computed. */
const FORECAST = /^RRA:(M?HWPREDICT|SEASONAL|DEVSEASONAL|DEVPREDICT|FAILURES):/;

export interface Source {
  name: string;
  type: string;
  /** The longest gap between updates, in seconds, over which the rate counts as known. */
  heartbeat: number;
  min: number | null;
  max: number | null;
}

export interface Archive {
  consolidation: string;
  /** The share of a row's steps that may be unknown. */
  unknownShare: number;
  steps: number;
  rows: number;
}

export interface Definition {
  step: number;
  sources: Source[];
  archives: Archive[];
}

/** `U` is unknown, and so is what is not finite. */
export function parseValue(text: string): number | null {
  if (/^(U|-?nan|-?inf)$/i.test(text)) return null;
  if (text.trim() === '' || !Number.isFinite(Number(text))) throw new Error(`"${text}" is not a number or U`);
  return Number(text);
}

export function parseDefinition(step: number, lines: string[]): Definition {
  if (!Number.isInteger(step) || step < 1) throw new Error('the step must be a whole number of seconds');
  const sources: Source[] = [];
  const archives: Archive[] = [];
  for (const line of lines.filter((each) => !FORECAST.test(each))) {
    const [source, archive] = [SOURCE.exec(line), ARCHIVE.exec(line)];
    if (source) {
      const [, name, type, heartbeat, min, max] = source;
      sources.push({ name, type, heartbeat: Number(heartbeat), min: parseValue(min), max: parseValue(max) });
    } else if (archive) {
      const [unknownShare, steps, rows] = archive.slice(2).map(Number);
      archives.push({ consolidation: archive[1], unknownShare, steps, rows });
    } else throw new Error(`"${line}" is neither DS:name:type:heartbeat:min:max nor RRA:function:xff:steps:rows`);
  }
  if (sources.length === 0 || archives.length === 0) throw new Error('an RRD needs at least one DS and one RRA');
  if (sources.length > MAX_SOURCES || archives.reduce((sum, { rows }) => sum + rows, 0) > MAX_ROWS) {
    throw new Error(`an RRD may have ${MAX_SOURCES} sources and ${MAX_ROWS} rows`);
  }
  return { step, sources, archives };
}

const MONTH = 30 * 86_400;
const UNITS: [RegExp, number][] = [
  [/^(|s|secs?|seconds?)$/, 1],
  [/^(mins?|minutes?)$/, 60],
  [/^(h|hrs?|hours?)$/, 3600],
  [/^(d|days?)$/, 86_400],
  [/^(w|wks?|weeks?)$/, 7 * 86_400],
  [/^(mon|months?)$/, MONTH],
  [/^(y|yrs?|years?)$/, 365 * 86_400],
];

function parseTime(text: string, anchors: Record<string, () => number>): number {
  const [, base, offsets] =
    /^(\d+(?:\.\d+)?|[a-z]*)((?:[+-]\d+[a-z]*)*)$/.exec(text.toLowerCase().replace(/\s/g, '')) ?? [];
  const bad = (): never => {
    throw new Error(`"${text}" is not a time such as 1700000000, now or now-1h`);
  };
  let time = /^\d/.test(base ?? '') ? Math.floor(Number(base)) : Object.hasOwn(anchors, base) ? anchors[base]() : bad();
  for (const [, amount, unit] of offsets.matchAll(/([+-]\d+)([a-z]*)/g)) {
    // As in rrdtool, a bare m is months below 6 and minutes from there on.
    const ambiguous = Math.abs(Number(amount)) < 6 ? MONTH : 60;
    time += Number(amount) * (unit === 'm' ? ambiguous : (UNITS.find(([name]) => name.test(unit))?.[1] ?? bad()));
  }
  return time;
}

/** Either end may be given from the other, as in `end-1h`. */
export function parseRange(from: string, to: string, now: number): { from: number; to: number } {
  const present = { '': () => now, n: () => now, now: () => now };
  const [start, end] = [(): number => parseTime(from, present), (): number => parseTime(to, present)];
  const range = {
    from: parseTime(from, { ...present, e: end, end }),
    to: parseTime(to, { ...present, s: start, start }),
  };
  if (range.from > range.to) throw new Error(`the start (${range.from}) is after the end (${range.to})`);
  return range;
}
