import { once } from 'node:events';
import type { HistoryDimension, HistorySelection } from '../../../../libs/contracts/history-queries.js';
import type { Coverage } from '../../../../libs/contracts/history-views.js';
import { QueryError } from '../../../../libs/contracts/query-error.js';
import { parseFilter } from '../../../../libs/filter/index.js';
import { PackagedGeo } from '../../../../libs/geo/geo.js';
import { exportText, scannedPages, type ExportFormat } from '../../../../libs/history/flow-export.js';
import { codeOf, UserError } from '../../../../libs/runtime/errors.js';
import { csvLines } from '../../../../libs/text/csv.js';
import { printable } from '../../../../libs/text/printable.js';
import { alignedText } from '../../../../libs/text/table.js';
import { storedInterfaces } from '../search/extent.js';
import { searchesOf, type Searches } from '../search/searches.js';
import { flowRows, groupRows } from './tables.js';

const DEFAULT_ROWS = 20;

export interface QueryOptions {
  dataDir: string;
  interface: string[];
  from: number | null;
  to: number | null;
  sort: string | null;
  /** 0 leaves it to the format. */
  limit: number;
  groupBy: HistoryDimension[];
  format: 'table' | ExportFormat;
}

async function print(text: string): Promise<void> {
  if (!process.stdout.write(text)) await once(process.stdout, 'drain');
}

function chooseInterface({ dataDir, interface: [wanted] }: QueryOptions): number {
  const stored = storedInterfaces(dataDir);
  if (stored.length === 0)
    throw new UserError(`${dataDir} holds no history. Record some with -F, or name the data directory with -d.`);
  if (wanted === undefined && stored.length === 1) return stored[0].id;
  const found = stored.find(({ id }) => String(id) === wanted) ?? stored.find(({ name }) => name === wanted);
  if (found) return found.id;
  const problem = wanted === undefined ? 'several interfaces have history' : `"${wanted}" has no history`;
  throw new UserError(
    `${problem}. Choose with -i from: ${stored.map(({ id, name }) => `${id} (${name})`).join(', ')}.`,
  );
}

async function printGroups(searches: Searches, selection: HistorySelection, options: QueryOptions): Promise<Coverage> {
  const { groupBy: by, format, limit } = options;
  const groups = searches.historyGroups({ ...selection, by, limit: limit || DEFAULT_ROWS });
  if (format === 'table' || format === 'csv')
    await print((format === 'csv' ? csvLines : alignedText)(groupRows(by, groups)));
  else for (const value of format === 'json' ? [groups] : groups.items) await print(`${JSON.stringify(value)}\n`);
  return groups.coverage;
}

async function printFlows(searches: Searches, selection: HistorySelection, options: QueryOptions): Promise<Coverage> {
  const { format, sort, limit } = options;
  const ranked = format === 'table' || sort !== null;
  const page = searches.historyFlows({
    ...selection,
    sort: sort ?? undefined,
    limit: ranked ? limit || DEFAULT_ROWS : 0,
  });
  if (format === 'table') {
    await print(
      `${alignedText(flowRows(page.items))}\n${page.items.length} of ${page.total} rows; ${page.bytes} bytes in all\n`,
    );
  } else {
    const scanned = scannedPages((next) => searches.historyScan({ ...selection, ...next }), limit || Infinity);
    for await (const text of exportText(format, ranked ? [page.items] : scanned)) await print(text);
  }
  return page.coverage;
}

function warnOfGaps({ partial, from, corruptFiles }: Coverage): void {
  const notes = corruptFiles.map((description) => `skipped ${description}`);
  if (partial && from !== null) notes.push(`history starts at ${new Date(from * 1000).toISOString()}`);
  for (const note of notes) process.stderr.write(`wiretop: ${printable(note)}\n`);
}

/** Searches the files in the data directory. It needs no running service. */
export async function runQuery(filter: string, options: QueryOptions): Promise<number> {
  const { dataDir, from, to, groupBy } = options;
  const searches = searchesOf({ dataDir, labels: new Map(), geo: new PackagedGeo(), isCancelled: () => false });
  try {
    parseFilter(filter);
    const selection = {
      interface: chooseInterface(options),
      from: from ?? undefined,
      to: to ?? undefined,
      filter,
      scope: null,
    };
    warnOfGaps(await (groupBy.length > 0 ? printGroups : printFlows)(searches, selection, options));
    return 0;
  } catch (error) {
    if (error instanceof QueryError) throw new UserError(error.message, { cause: error });
    if (codeOf(error) !== 'EACCES') throw error;
    throw new UserError(`cannot read ${dataDir}: permission denied. Run this as its owner.`, { cause: error });
  }
}
