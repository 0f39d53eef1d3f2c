import type { Database } from 'better-sqlite3';
import type { HistorySelection } from '../../../../libs/contracts/history-queries.js';
import type { Coverage } from '../../../../libs/contracts/history-views.js';
import { QueryError } from '../../../../libs/contracts/query-error.js';
import { parseFilter } from '../../../../libs/filter/index.js';
import { PERIOD_SECONDS, RecordKind } from '../../../../libs/flow/record.js';
import type { Geo } from '../../../../libs/geo/geo.js';
import type { Group } from '../../../../libs/groups/group-index.js';
import { periodFiles, storedRange, type PeriodFile, type TimeRange } from '../store/layout.js';
import { readFile } from '../store/period-reader.js';
import { describeUnreadable } from '../store/unreadable.js';
import { storeTime } from '../store/values.js';
import { filterFunctions, FilterSql, type Labels } from './filter-sql.js';

/** The most files that one answer names as corrupt. */
export const MAX_NAMED_FILES = 100;

export interface SearchContext {
  dataDir: string;
  labels: Labels;
  /** Absent where Redis is not at hand. */
  groups?: readonly Group[];
  geo: Pick<Geo, 'asName'>;
  /** Asked before each file. */
  isCancelled(): boolean;
}

/** A file being searched, and the condition that selects from its `slices f`. */
export interface SelectedFile extends PeriodFile {
  db: Database;
  where: string;
  parameters: Record<string, string | number>;
  /** Neither the filter nor the range leaves out any of its flows; the scope may. */
  whole: boolean;
  /** Nor does the scope, so its `totals` hold. */
  totalled: boolean;
}

/** The condition that keeps a file's slices within a range; null if they all are. */
export function rangeCondition(period: number, { from = 0, to = Infinity }: TimeRange): string | null {
  const terms = [
    ...(from > period ? [`f.start_us + f.duration_us >= ${storeTime(from, period)}`] : []),
    ...(to < period + PERIOD_SECONDS ? [`f.start_us < ${storeTime(to, period)}`] : []),
  ];
  return terms.join(' AND ') || null;
}

/** The files and the condition of one search. */
export class Selection {
  readonly files: PeriodFile[];
  /** A condition on `hosts`. */
  readonly hostInScope: string;
  private readonly sql: FilterSql;
  private readonly condition: string;
  private readonly addFunctions: (db: Database) => void;
  private readonly corrupt = new Map<string, string>();

  constructor(
    private readonly query: HistorySelection,
    readonly context: SearchContext,
  ) {
    const { from = 0, to = Infinity, filter = '', scope } = query;
    if (from > to) throw new QueryError('bad-request', '"from" is after "to"');
    this.addFunctions = filterFunctions(context.groups ?? []);
    this.sql = new FilterSql(context.labels, context.groups !== undefined);
    this.condition = `${this.sql.condition(parseFilter(filter))} AND ${this.sql.flowInScope(scope)}`;
    this.hostInScope = this.sql.hostInScope(scope);
    this.files = [...periodFiles(context.dataDir, query.interface, query)];
  }

  /** Gives undefined for a file that cannot be read, so `read` should change nothing outside itself. */
  read<Result>(file: PeriodFile, read: (file: SelectedFile) => Result): Result | undefined {
    if (this.context.isCancelled()) throw new QueryError('unavailable', 'the search was cancelled');
    if (this.corrupt.has(file.path)) return undefined;
    const inRange = rangeCondition(file.period, this.query);
    const where = inRange ? `${inRange} AND ${this.condition}` : this.condition;
    const whole = !inRange && !this.query.filter?.trim();
    try {
      return readFile(file.path, (db) => {
        this.addFunctions(db);
        return read({
          ...file,
          db,
          where,
          parameters: this.sql.parameters,
          whole,
          totalled: whole && !this.query.scope,
        });
      });
    } catch (error) {
      const description = describeUnreadable(file.path, error);
      if (description) this.corrupt.set(file.path, description);
      return undefined;
    }
  }

  /** SQL that counts flows. A continued slice is counted only in the first file, where its start is out of sight. */
  flowCount(file: PeriodFile): string {
    return file.period === this.files[0].period ? 'count(*)' : `total(f.kind & ${RecordKind.CONTINUED} = 0)`;
  }

  /** Likewise, from `totals`. */
  totalledFlowCount(file: PeriodFile): string {
    return file.period === this.files[0].period ? 'total(slices)' : 'total(flows)';
  }

  coverage(): Coverage {
    const { from = null, to = null } = storedRange(this.context.dataDir, this.query.interface) ?? {};
    const partial = this.query.from !== undefined && (from === null || this.query.from < from);
    const corruptFiles = [...this.corrupt.values()].slice(0, MAX_NAMED_FILES);
    return { from, to, partial, files: this.files.length, corruptFiles, pending: false };
  }
}
