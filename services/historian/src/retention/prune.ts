import { rmdirSync, statSync } from 'node:fs';
import { dirname } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { flowsDir, periodFiles, storedInterfaceIds } from '../store/layout.js';
import { removeDatabase } from '../store/sqlite-files.js';

const DAY_MS = 86_400_000;
/** Intake gets a turn after this many files. */
const FILES_PER_TURN = 64;

export interface RetentionRules {
  dataDir: string;
  /** 0 is no limit, for either. */
  historyDays: number;
  historySize: number;
  /** A file that is being written is never removed. */
  isOpen(path: string): boolean;
}

export interface Pruned {
  removedFiles: number;
  keptBytes: number;
}

interface StoredFile {
  path: string;
  root: string;
  period: number;
  bytes: number;
  writtenMs: number;
}

/** A file that was last written before this is too old. */
export function oldestKeptMs({ historyDays }: RetentionRules): number {
  return historyDays > 0 ? Date.now() - historyDays * DAY_MS : -Infinity;
}

const statOf = (path: string): { size: number; mtimeMs: number } =>
  statSync(path, { throwIfNoEntry: false }) ?? { size: 0, mtimeMs: 0 };

async function listFiles(dataDir: string): Promise<StoredFile[]> {
  const files: StoredFile[] = [];
  for (const id of storedInterfaceIds(dataDir)) {
    for (const { path, period } of periodFiles(dataDir, id)) {
      const { size, mtimeMs } = statOf(path);
      const bytes = size + statOf(`${path}-wal`).size;
      files.push({ path, root: flowsDir(dataDir, id), period, bytes, writtenMs: mtimeMs });
      if (files.length % FILES_PER_TURN === 0) await nextTurn();
    }
  }
  return files;
}

function remove({ path, root }: StoredFile): void {
  removeDatabase(path);
  try {
    for (let dir = dirname(path); dir !== root; dir = dirname(dir)) rmdirSync(dir);
  } catch {
    // The first folder that still holds something ends the climb.
  }
}

/**
 * Removes the files that were written longest ago, until both limits hold. Age runs from the last write and not from
 * the packets, so the history of an old capture is kept as long as any other.
 */
export async function prune(rules: RetentionRules, stopping?: AbortSignal): Promise<Pruned> {
  const files = await listFiles(rules.dataDir);
  // Files of one hour go in order of period, which a late record does not upset.
  const hourOf = ({ writtenMs }: StoredFile): number => Math.floor(writtenMs / 3_600_000);
  files.sort((a, b) => hourOf(a) - hourOf(b) || a.period - b.period);
  const oldestMs = oldestKeptMs(rules);
  const maxBytes = rules.historySize || Infinity;
  const pruned = { removedFiles: 0, keptBytes: files.reduce((sum, { bytes }) => sum + bytes, 0) };
  for (const file of files) {
    if (stopping?.aborted) break;
    if (file.writtenMs >= oldestMs && pruned.keptBytes <= maxBytes) continue;
    if (rules.isOpen(file.path) || statOf(file.path).mtimeMs !== file.writtenMs) continue;
    remove(file);
    pruned.keptBytes -= file.bytes;
    pruned.removedFiles++;
    await nextTurn();
  }
  return pruned;
}
