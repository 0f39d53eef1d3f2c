import { EventEmitter, once } from 'node:events';
import { setTimeout as delay } from 'node:timers/promises';
import { Inject, Injectable } from '@nestjs/common';
import type { Redis } from 'ioredis';
import type { Options } from '../../../../libs/options/options.js';
import type { RedisAddress } from '../../../../libs/redis/address.js';
import { connectRedis, whenReady } from '../../../../libs/redis/connection.js';
import { HistoryStream, type HistoryEntry } from '../../../../libs/redis/history-stream.js';
import { messageOf } from '../../../../libs/runtime/errors.js';
import type { Logger } from '../../../../libs/runtime/logger.js';
import { MutedLog } from '../../../../libs/runtime/muted-log.js';
import { Health } from '../../../../libs/service/health.js';
import { LOG, OPTIONS, REDIS_ADDRESS } from '../../../../libs/service/tokens.js';
import { describeFailure } from '../store/full-disk.js';
import { IntakeConsumers, type IntakeEntry } from './consumers.js';
import { decodeEntry } from './decode-entry.js';
import { Pace } from './pace.js';

/** An entry can hold 4,096 records, so few are read at a time. */
const ENTRIES_PER_READ = 8;
/** A round ends at either bound, or when nothing more waits. */
const MAX_ROUND_ENTRIES = 512;
const MAX_ROUND_MS = 1000;
/** How long a read waits for an entry, and so how long stopping can take. */
const READ_WAIT_MS = 500;
const RETRY_MS = 1000;
const CATCH_UP_LIMIT_MS = 10_000;
/** At shutdown, for what the collector flushed as it stopped. */
const DRAIN_LIMIT_MS = 10_000;

interface Round {
  entries: HistoryEntry[];
  undecodable: number;
  /** Its last read left nothing waiting. */
  isDrained: boolean;
}

function isAfter(id: string, other: string): boolean {
  const [[time, count], [otherTime, otherCount]] = [id, other].map((each) => each.split('-').map(Number));
  return time === otherTime ? count > otherCount : time > otherTime;
}

/** Moves entries from the history stream to the consumers: read, commit, then acknowledge. */
@Injectable()
export class Intake {
  private readonly redis: Redis;
  private readonly reader: HistoryStream;
  private readonly muted: MutedLog;
  /** Emits `round` after each, with the id of its last entry or null if it had none. */
  private readonly events = new EventEmitter().setMaxListeners(0);
  private readonly pace = new Pace(MAX_ROUND_MS);
  private running: Promise<void> | undefined;
  private stopping = false;
  private failure: string | null = null;
  private entries = 0;
  private undecodable = 0;

  constructor(
    @Inject(IntakeConsumers) private readonly consumers: IntakeConsumers,
    @Inject(HistoryStream) private readonly stream: HistoryStream,
    @Inject(OPTIONS) private readonly options: Options,
    @Inject(REDIS_ADDRESS) address: RedisAddress,
    @Inject(Health) health: Health,
    @Inject(LOG) log: Logger,
  ) {
    this.redis = connectRedis(address, log);
    this.reader = new HistoryStream(this.redis);
    this.muted = new MutedLog(log);
    health.warn(() => this.failure && `history is not being stored, and waits in Redis: ${this.failure}`);
    health.warn(() => (this.undecodable ? `${this.undecodable} batches could not be decoded and were dropped` : null));
    health.figure('entries_total', 'Entries of the history stream that were stored.', () => this.entries);
    health.figure('undecodable_entries_total', 'Entries that were dropped as undecodable.', () => this.undecodable);
  }

  async onApplicationBootstrap(): Promise<void> {
    await whenReady(this.redis);
    this.running = this.run();
  }

  /** Before the consumers close their files, in `onApplicationShutdown`. */
  async beforeApplicationShutdown(): Promise<void> {
    await this.caughtUp(DRAIN_LIMIT_MS);
    this.stopping = true;
    this.pace.hurry();
    this.redis.disconnect();
    await this.running;
  }

  /** Waits until the entries that are in the stream now are committed. False if they are not within the limit. */
  async caughtUp(limitMs = CATCH_UP_LIMIT_MS): Promise<boolean> {
    const signal = AbortSignal.timeout(limitMs);
    let committed = '0-0';
    const note = (id: string | null): void => void (committed = id ?? committed);
    this.events.on('round', note);
    try {
      const wanted = await this.stream.newestId();
      while (wanted && isAfter(wanted, committed)) {
        if (this.failure) return false;
        this.pace.hurry();
        const [id] = (await once(this.events, 'round', { signal })) as [string | null];
        // Redis may have lost the entry.
        if (id === null && !(await this.stream.newestId())) break;
      }
      return true;
    } catch {
      return false;
    } finally {
      this.events.off('round', note);
    }
  }

  private async run(): Promise<void> {
    while (!this.stopping) {
      try {
        const { entries, isDrained, undecodable } = await this.storeRound();
        this.failure = null;
        this.undecodable += undecodable;
        if (entries.length > 0) await this.reader.acknowledge(entries);
        this.entries += entries.length;
        this.events.emit('round', entries.at(-1)?.id ?? null);
        await this.pace.afterRound(isDrained && entries.length > 0 && !this.stopping);
      } catch (error) {
        for (const consumer of [...this.consumers.threads, ...this.consumers.local]) consumer.rollback();
        if (this.stopping) return;
        this.failure = describeFailure(error, this.options.dataDir);
        this.muted.warn('store', `history waits in Redis: ${this.failure}`);
        this.events.emit('round', null);
        await delay(RETRY_MS);
      }
    }
  }

  private async storeRound(): Promise<Round> {
    const { threads, local } = this.consumers;
    const round: Round = { entries: [], undecodable: 0, isDrained: false };
    // Acknowledged entries are gone, so the oldest is always next, even after Redis has restarted or been flushed.
    let entries = await this.reader.read('0', ENTRIES_PER_READ, READ_WAIT_MS);
    const deadline = performance.now() + MAX_ROUND_MS;
    const storeHere = (): void => {
      for (const entry of entries) if (!this.hand(entry)) round.undecodable++;
    };
    for (;;) {
      for (const entry of entries) for (const thread of threads) thread.accept(entry);
      round.entries.push(...entries);
      round.isDrained = entries.length < ENTRIES_PER_READ;
      if (round.isDrained || round.entries.length >= MAX_ROUND_ENTRIES || performance.now() > deadline) break;
      storeHere();
      entries = await this.reader.read(entries[entries.length - 1].id, ENTRIES_PER_READ, 1);
    }
    const finishHere = async (): Promise<void> => {
      storeHere();
      for (const consumer of local) await consumer.commit();
    };
    // The other threads commit while this one stores the last entries.
    await Promise.all([...threads.map((thread) => thread.commit()), finishHere()]);
    return round;
  }

  /** False for an entry that cannot be decoded. */
  private hand(raw: HistoryEntry): boolean {
    let entry: IntakeEntry;
    try {
      entry = decodeEntry(raw);
    } catch (error) {
      // It would never decode, and must not hold up the entries behind it.
      this.muted.warn('decode', `dropped entry ${raw.id} of ${raw.interfaceName}: ${messageOf(error)}`);
      return false;
    }
    for (const consumer of this.consumers.local) consumer.accept(entry);
    return true;
  }
}
