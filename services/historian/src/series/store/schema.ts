import { join } from 'node:path';
import type { Database } from 'better-sqlite3';
import type { SeriesKind } from '../../../../../libs/contracts/series-views.js';
import { PERIOD_SECONDS } from '../../../../../libs/flow/record.js';

export const FORMAT_VERSION = 1;

export const HOUR = 3600;
export const DAY = 86_400;
/** The steps at which every series is stored. The interface's own has a step of one second too. */
export const ROLL_UPS = [PERIOD_SECONDS, HOUR, DAY] as const;

/** As stored, so these never change. */
export const KIND = {
  interface: 0,
  uplink: 1,
  application: 2,
  network: 3,
  host: 4,
  'host-application': 5,
  'host-transport': 6,
} as const satisfies Record<SeriesKind, number>;
export type Kind = (typeof KIND)[SeriesKind];

/** The kinds that break one host's traffic down. */
export const DETAIL_KINDS: readonly Kind[] = [KIND['host-application'], KIND['host-transport']];

/** The id without a row in `series`: the only one of `interface` and `uplink`, and the overflow of other kinds. */
export const UNLISTED = 0;

// Points lie in order of time, not of series: a commit then dirties a few pages however many hosts there are, a report
// reads one run of rows, and retention deletes one.
const TABLES = `
CREATE TABLE series (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  kind INTEGER NOT NULL,
  host INTEGER NOT NULL,             -- the host's series, for a kind that breaks a host down; else 0
  key TEXT NOT NULL,
  name TEXT,
  bytes REAL NOT NULL DEFAULT 0,     -- since it was made; not kept where host is set
  written INTEGER NOT NULL DEFAULT 0 -- wall time; likewise
);
CREATE INDEX series_by_key ON series (host, kind, key);
CREATE TABLE points (
  step INTEGER, kind INTEGER, time INTEGER, series INTEGER,
  bytes INTEGER NOT NULL, packets INTEGER NOT NULL, sent INTEGER NOT NULL, received INTEGER NOT NULL,
  PRIMARY KEY (step, kind, time, series)
) WITHOUT ROWID;
CREATE TABLE talkers (
  minute INTEGER, key TEXT, name TEXT, local INTEGER NOT NULL, sent INTEGER NOT NULL, received INTEGER NOT NULL,
  PRIMARY KEY (minute, key)
) WITHOUT ROWID;
-- When the interface was observed. Spans do not overlap; between them lie the gaps.
CREATE TABLE spans (start INTEGER PRIMARY KEY, end INTEGER NOT NULL);
CREATE TABLE days (
  day INTEGER PRIMARY KEY,           -- UTC midnight, in packet time
  written INTEGER NOT NULL,          -- wall time of the last write, from which its age counts
  stage INTEGER NOT NULL DEFAULT 0,  -- stages of retention applied since then
  thinned INTEGER NOT NULL DEFAULT 0 -- the most that were ever applied
);
-- The latest entries of the history stream that are counted here.
CREATE TABLE entries (position INTEGER PRIMARY KEY, id TEXT NOT NULL UNIQUE);
-- The pieces of "wiretop import" that each period holds. They go with their day.
CREATE TABLE imports (period INTEGER, id TEXT, PRIMARY KEY (period, id)) WITHOUT ROWID;
-- One row: the clock of the latest report, the wall time at which it came, and whether its source runs on.
CREATE TABLE clock (time REAL NOT NULL, heard INTEGER NOT NULL, running INTEGER NOT NULL);
INSERT INTO clock VALUES (0, 0, 0);
PRAGMA user_version = ${FORMAT_VERSION};`;

export function seriesPath(dataDir: string, interfaceId: number): string {
  return join(dataDir, String(interfaceId), 'series.sqlite');
}

export const wallTime = (): number => Math.floor(Date.now() / 1000);

export const alignDown = (time: number, step: number): number => Math.floor(time / step) * step;
export const alignUp = (time: number, step: number): number => Math.ceil(time / step) * step;

/** False for a file that has none yet. Throws for one of a later release. */
export function hasTables(db: Database): boolean {
  const version = db.pragma('user_version', { simple: true }) as number;
  if (version <= FORMAT_VERSION) return version > 0;
  throw new Error(`${db.name} has format ${version}, and this release knows ${FORMAT_VERSION}; upgrade wiretop`);
}

export function prepareForWriting(db: Database): void {
  const isNew = !hasTables(db);
  db.pragma('journal_mode = WAL');
  // Redis forgets an entry once it is committed, so a commit must outlast a power cut.
  db.pragma('synchronous = FULL');
  db.pragma(`journal_size_limit = ${16 * 1024 ** 2}`);
  // The historian and an import may both find the file new.
  if (isNew) db.transaction(() => hasTables(db) || db.exec(TABLES)).immediate();
}
