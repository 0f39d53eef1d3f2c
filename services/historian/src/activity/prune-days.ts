import { existsSync, readdirSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import type { RetentionRules } from '../retention/prune.js';
import { storedInterfaceIds, withSidecars } from '../store/layout.js';
import { CONTACTS_FORMAT } from './contacts-file.js';
import { CONTACTS_DIR } from './contacts-store.js';
import { hasFormat } from './day-files.js';
import { TIMELINE_FORMAT, timelinesDir } from './timeline-store.js';

const DAY_MS = 86_400_000;
/** The part of `--history-size` that these files may take, on top of the files of flows. */
const SIZE_SHARE = 0.1;

function dayFilesIn(dir: string): string[] {
  const names = existsSync(dir) ? readdirSync(dir) : [];
  return names.filter((name) => /^\d{8}\.sqlite$/.test(name)).map((name) => join(dir, name));
}

/** Removes the files of contacts and timelines that were written longest ago, until both limits hold. */
export function pruneDays({ dataDir, historyDays, historySize, isOpen }: RetentionRules): void {
  // Closing any descriptor of an open database would release SQLite's locks on it.
  const isOurs = (format: Parameters<typeof hasFormat>[1]) => (path: string) => isOpen(path) || hasFormat(path, format);
  const timelines = storedInterfaceIds(dataDir).flatMap((id) => dayFilesIn(timelinesDir(dataDir, id)));
  const files = [
    ...dayFilesIn(join(dataDir, CONTACTS_DIR)).filter(isOurs(CONTACTS_FORMAT)),
    ...timelines.filter(isOurs(TIMELINE_FORMAT)),
  ].map((path) => ({ path, stats: statSync(path) }));
  files.sort((a, b) => a.stats.mtimeMs - b.stats.mtimeMs);

  const oldestMs = historyDays > 0 ? Date.now() - historyDays * DAY_MS : -Infinity;
  const maxBytes = historySize * SIZE_SHARE || Infinity;
  let bytes = files.reduce((sum, { stats }) => sum + stats.size, 0);
  for (const { path, stats } of files) {
    if ((stats.mtimeMs >= oldestMs && bytes <= maxBytes) || isOpen(path)) continue;
    for (const file of withSidecars(path)) rmSync(file, { force: true });
    bytes -= stats.size;
  }
}
