import { statSync } from 'node:fs';
import { Blocklist } from '../../../../libs/lists/blocklist.js';
import { describeBadLines } from '../../../../libs/lists/list-lines.js';
import { isUrl, shownLocation, type ListSource } from '../../../../libs/lists/list-source.js';
import { messageOf } from '../../../../libs/runtime/errors.js';
import { contentLines, decodeUserText, MAX_USER_FILE_BYTES, readUserLines } from '../../../../libs/text/user-file.js';
import type { Line } from '../../../../libs/text/user-file.js';

const DOWNLOAD_LIMIT_MS = 120_000;
/** After a failed download, doubling each time up to the usual interval. */
const FIRST_RETRY_MS = 5000;

async function download(location: string, stopping: AbortSignal): Promise<Iterable<Line>> {
  const url = new URL(location);
  const credentials = Buffer.from(decodeURIComponent(`${url.username}:${url.password}`)).toString('base64');
  const headers: Record<string, string> = url.username ? { authorization: `Basic ${credentials}` } : {};
  url.username = url.password = '';
  const limit = new AbortController();
  const timer = setTimeout(() => limit.abort(new Error('it took over 2 minutes')), DOWNLOAD_LIMIT_MS);
  try {
    const response = await fetch(url, { headers, signal: AbortSignal.any([stopping, limit.signal]) });
    if (!response.ok) throw new Error(`the server answered ${response.status}`);
    const pieces: Uint8Array[] = [];
    let size = 0;
    for await (const piece of (response.body ?? []) as AsyncIterable<Uint8Array>) {
      if ((size += piece.length) > MAX_USER_FILE_BYTES) throw new Error('it is larger than 64 MiB');
      pieces.push(piece);
    }
    return contentLines(decodeUserText(Buffer.concat(pieces)));
  } finally {
    clearTimeout(timer);
    limit.abort();
  }
}

/** One `--blocklist`, kept up to date. When reading fails, what was read before stays in force. */
export class ListFeed {
  list = new Blocklist();
  /** Unix seconds. */
  loaded: number | null = null;
  failure: string | null = null;
  /** The change time and size of the file as it was read. */
  private version = '';
  private dueAt = 0;
  private failures = 0;

  constructor(
    readonly source: ListSource,
    private readonly refreshMs: number,
  ) {}

  get problem(): string | null {
    return this.failure ?? describeBadLines(this.list.bad);
  }

  /** Says whether the list has been replaced. Never rejects. */
  async refresh(stopping: AbortSignal): Promise<boolean> {
    const { location } = this.source;
    try {
      const lines = isUrl(location) ? await this.downloadIfDue(stopping) : this.readIfChanged();
      if (lines) await this.replace(lines);
      return lines !== null;
    } catch (error) {
      const cause = messageOf(error instanceof TypeError && error.cause ? error.cause : error);
      this.failure = isUrl(location) ? `cannot fetch the blocklist ${shownLocation(location)}: ${cause}` : cause;
      this.dueAt = performance.now() + Math.min(this.refreshMs, FIRST_RETRY_MS * 2 ** this.failures++);
      return false;
    }
  }

  private async replace(lines: Iterable<Line>): Promise<void> {
    const list = await Blocklist.read(shownLocation(this.source.location), lines);
    const { addresses, networks, domains } = list.counts;
    // Such as a portal's login page.
    if (list.bad.first && addresses + networks + domains === 0) throw new Error(`${list.bad.first}, nor is any line`);
    Object.assign(this, { list, loaded: Date.now() / 1000, failure: null, failures: 0 });
  }

  private async downloadIfDue(stopping: AbortSignal): Promise<Iterable<Line> | null> {
    if (performance.now() < this.dueAt) return null;
    this.dueAt = performance.now() + this.refreshMs;
    return download(this.source.location, stopping);
  }

  private readIfChanged(): Iterable<Line> | null {
    const stats = statSync(this.source.location, { throwIfNoEntry: false });
    const version = `${stats?.ctimeMs} ${stats?.size}`;
    if (version === this.version) return null;
    this.version = version;
    return readUserLines(this.source.location, 'blocklist');
  }
}
