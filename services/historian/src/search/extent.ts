import { statSync } from 'node:fs';
import type { HistoryExtent } from '../../../../libs/contracts/history-views.js';
import { PERIOD_SECONDS } from '../../../../libs/flow/record.js';
import { periodFiles, storedInterfaceIds, type PeriodFile } from '../store/layout.js';
import { readFile, readInfo } from '../store/period-reader.js';
import { describeUnreadable } from '../store/unreadable.js';

/** How many of an interface's newest files are tried for its name. */
const NAME_ATTEMPTS = 10;

function interfaceName(files: PeriodFile[]): string | null {
  for (const { path } of files.slice(-NAME_ATTEMPTS).reverse()) {
    try {
      return readFile(path, readInfo).interface;
    } catch (error) {
      describeUnreadable(path, error);
    }
  }
  return null;
}

/** What is stored for each interface, monitored now or not. */
export function storedInterfaces(dataDir: string): HistoryExtent['interfaces'] {
  return storedInterfaceIds(dataDir).flatMap((id) => {
    const files = [...periodFiles(dataDir, id)];
    if (files.length === 0) return [];
    return {
      id,
      name: interfaceName(files),
      from: files[0].period,
      to: files[files.length - 1].period + PERIOD_SECONDS,
      files: files.length,
      diskBytes: files.reduce((sum, { path }) => sum + (statSync(path, { throwIfNoEntry: false })?.size ?? 0), 0),
    };
  });
}
