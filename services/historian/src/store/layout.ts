import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { MERGED_ID } from '../../../../libs/contracts/merged-view.js';
import { PERIOD_SECONDS } from '../../../../libs/flow/record.js';
import { codeOf } from '../../../../libs/runtime/errors.js';

// Files lie at <data dir>/<interface id>/flows/YYYY/MM/DD/HH/MM.sqlite, in UTC.

export interface PeriodFile {
  period: number;
  path: string;
  /** In the merged view: its interface's place among those that are stored, and their number. */
  share?: { index: number; of: number };
}

export interface TimeRange {
  from?: number;
  to?: number;
}

const LEVELS = [/^\d{4}$/, /^(0[1-9]|1[0-2])$/, /^[0-3]\d$/, /^[0-2]\d$/, /^[0-5][05]\.sqlite$/];

/** The last second that a four-digit year can name. */
const MAX_TIME = 253_402_300_799;

/** Year, month, day, hour and minute as they are written in a path. */
function partsOf(time: number): string[] {
  return new Date(1000 * Math.min(Math.max(time, 0), MAX_TIME)).toISOString().split(/[-T:]/, 5);
}

export function flowsDir(dataDir: string, interfaceId: number): string {
  return join(dataDir, String(interfaceId), 'flows');
}

export function periodPath(dataDir: string, interfaceId: number, period: number): string {
  return `${join(flowsDir(dataDir, interfaceId), ...partsOf(period))}.sqlite`;
}

/** Retention may remove a folder at any moment. */
function namesIn(dir: string, pattern: RegExp): string[] {
  try {
    return readdirSync(dir)
      .filter((name) => pattern.test(name))
      .sort();
  } catch (error) {
    if (codeOf(error) === 'ENOENT' || codeOf(error) === 'ENOTDIR') return [];
    throw error;
  }
}

export function storedInterfaceIds(dataDir: string): number[] {
  return namesIn(dataDir, /^(0|[1-9]\d*)$/)
    .map(Number)
    .sort((a, b) => a - b);
}

/** The files whose periods overlap the range, in order of time. Folders outside the range are not read. */
export function* periodFiles(
  dataDir: string,
  interfaceId: number,
  { from = 0, to = MAX_TIME }: TimeRange = {},
  order: 'oldest first' | 'newest first' = 'oldest first',
): Generator<PeriodFile> {
  if (interfaceId === MERGED_ID) {
    const ids = storedInterfaceIds(dataDir).filter((id) => id !== MERGED_ID);
    const files = ids.flatMap((id, index) =>
      [...periodFiles(dataDir, id, { from, to })].map((file) => ({ ...file, share: { index, of: ids.length } })),
    );
    files.sort((a, b) => a.period - b.period);
    return yield* order === 'oldest first' ? files : files.reverse();
  }
  const [low, high] = [from, to].map((time) => partsOf(time).join(''));
  function* walk(dir: string, parts: string[]): Generator<PeriodFile> {
    const names = namesIn(dir, LEVELS[parts.length]);
    for (const name of order === 'oldest first' ? names : names.reverse()) {
      const path = join(dir, name);
      if (parts.length < LEVELS.length - 1) {
        const prefix = parts.join('') + name;
        if (prefix >= low.slice(0, prefix.length) && prefix <= high) yield* walk(path, [...parts, name]);
        continue;
      }
      const [year, month, day, hour] = parts.map(Number);
      const period = Date.UTC(year, month - 1, day, hour, parseInt(name)) / 1000;
      if (period + PERIOD_SECONDS > from && period < to) yield { period, path };
    }
  }
  yield* walk(flowsDir(dataDir, interfaceId), []);
}

/** From the start of the oldest stored period to the end of the newest; null if nothing is stored. */
export function storedRange(dataDir: string, interfaceId: number): Required<TimeRange> | null {
  if (interfaceId === MERGED_ID) {
    const ranges = storedInterfaceIds(dataDir).flatMap((id) => (id !== MERGED_ID && storedRange(dataDir, id)) || []);
    if (ranges.length === 0) return null;
    return { from: Math.min(...ranges.map(({ from }) => from)), to: Math.max(...ranges.map(({ to }) => to)) };
  }
  const [oldest] = periodFiles(dataDir, interfaceId);
  const [newest] = periodFiles(dataDir, interfaceId, {}, 'newest first');
  return oldest && newest ? { from: oldest.period, to: newest.period + PERIOD_SECONDS } : null;
}
