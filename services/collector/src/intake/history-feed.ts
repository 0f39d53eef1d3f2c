import { setTimeout as delay } from 'node:timers/promises';
import { Inject, Injectable } from '@nestjs/common';
import type { Options } from '../../../../libs/options/options.js';
import { RECONNECT_MS } from '../../../../libs/redis/connection.js';
import { HistoryStream, type AppendRequest, type AppendResult } from '../../../../libs/redis/history-stream.js';
import { messageOf } from '../../../../libs/runtime/errors.js';
import type { Logger } from '../../../../libs/runtime/logger.js';
import { MutedLog } from '../../../../libs/runtime/muted-log.js';
import { Health } from '../../../../libs/service/health.js';
import { LOG, OPTIONS } from '../../../../libs/service/tokens.js';

/** How long a fault stays on show after it last happened. */
const SHOWN_MS = 5000;

/** Hands entries to the historian's queue, and holds the caller up for as long as Redis cannot take them. */
@Injectable()
export class HistoryFeed {
  private readonly muted: MutedLog;
  private fault: { message: string; at: number } | null = null;
  private droppedEntries = 0;

  constructor(
    @Inject(HistoryStream) private readonly stream: HistoryStream,
    @Inject(OPTIONS) private readonly options: Options,
    @Inject(Health) health: Health,
    @Inject(LOG) log: Logger,
  ) {
    this.muted = new MutedLog(log);
    health.warn(() => (this.fault && performance.now() - this.fault.at < SHOWN_MS ? this.fault.message : null));
    health.figure('dropped_history_entries_total', 'Entries lost to a full history backlog', () => this.droppedEntries);
  }

  /** Tries until it succeeds, or rejects once `signal` has aborted. False if another collector was first. */
  async append(request: Omit<AppendRequest, 'maxBytes'>, signal: AbortSignal): Promise<boolean> {
    for (let hasFailed = false; ;) {
      const result = await this.attempt({ ...request, maxBytes: this.options.historyBacklog });
      // After a failure, the repeat may be of this collector's own attempt, whose reply was lost.
      if (result !== 'failed' && result !== 'refused') return result !== 'repeat' || hasFailed;
      hasFailed ||= result === 'failed';
      await delay(RECONNECT_MS, undefined, { signal });
    }
  }

  private async attempt(request: AppendRequest): Promise<AppendResult | 'failed'> {
    try {
      const result = await this.stream.append(request);
      if (result === 'dropped') {
        this.droppedEntries++;
        this.report('full', 'history is being lost: its backlog is full. Start the historian, or free its disk');
      } else if (result === 'refused') {
        this.report('full', 'a capture file is waiting for the historian, whose backlog is full');
      }
      return result;
    } catch (error) {
      this.report('redis', `intake is waiting for Redis: ${messageOf(error)}`);
      return 'failed';
    }
  }

  private report(kind: string, message: string): void {
    this.fault = { message, at: performance.now() };
    this.muted.warn(kind, message);
  }
}
