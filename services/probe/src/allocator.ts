import { createRequire } from 'node:module';
import type * as Koffi from 'koffi';

/** From mallopt(3). */
const M_MMAP_THRESHOLD = -3;
const LARGE_BYTES = 64 * 1024;

/**
 * Makes glibc give each large block a mapping of its own. By default it stops doing so once one has been freed, and
 * the backlog's batches, all of different sizes, then leave holes that grow to tens of megabytes.
 */
export function mapLargeBlocksApart(): void {
  try {
    const koffi = createRequire(import.meta.url)('koffi') as typeof Koffi;
    koffi.load(null).func('int mallopt(int, int)')(M_MMAP_THRESHOLD, LARGE_BYTES);
  } catch {
    // Another C library, which has no such setting.
  }
}
