import { existsSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { oldestKeptMs, type RetentionRules } from '../retention/prune.js';
import { storedInterfaceIds } from '../store/layout.js';
import { removeDatabase } from '../store/sqlite-files.js';
import { CONTACTS_FORMAT } from './contacts-file.js';
import { CONTACTS_DIR } from './contacts-store.js';
import { hasFormat } from './day-files.js';
import { TIMELINE_FORMAT, timelinesDir } from './timeline-store.js';

/** The part of `--history-size` that these files may take, on top of the files of flows. */
const SIZE_SHARE = 0.1;

function dayFilesIn(dir: string): string[] {
  const names = existsSync(dir) ? readdirSync(dir) : [];
  return names.filter((name) => /^\d{8}\.sqlite$/.test(name)).map((name) => join(dir, name));
}

/** Removes the files of contacts and timelines that were written longest ago, until both limits hold. */
export function pruneDays(rules: RetentionRules): void {
  const { dataDir, historySize, isOpen } = rules;
  // Closing any descriptor of an open database would release SQLite's locks on it.
  const isOurs = (format: Parameters<typeof hasFormat>[1]) => (path: string) => isOpen(path) || hasFormat(path, format);
  const timelines = storedInterfaceIds(dataDir).flatMap((id) => dayFilesIn(timelinesDir(dataDir, id)));
  const files = [
    ...dayFilesIn(join(dataDir, CONTACTS_DIR)).filter(isOurs(CONTACTS_FORMAT)),
    ...timelines.filter(isOurs(TIMELINE_FORMAT)),
  ].map((path) => ({ path, stats: statSync(path) }));
  files.sort((a, b) => a.stats.mtimeMs - b.stats.mtimeMs);

  const oldestMs = oldestKeptMs(rules);
  const maxBytes = historySize * SIZE_SHARE || Infinity;
  let bytes = files.reduce((sum, { stats }) => sum + stats.size, 0);
  for (const { path, stats } of files) {
    if ((stats.mtimeMs >= oldestMs && bytes <= maxBytes) || isOpen(path)) continue;
    removeDatabase(path);
    bytes -= stats.size;
  }
}
