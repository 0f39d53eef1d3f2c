import type { Batch } from '../../../../libs/flow/batch.js';
import { RecordKind } from '../../../../libs/flow/record.js';
import type { MinuteTalkers } from '../../../../libs/redis/history-stream.js';
import type { Exchange, Host } from '../../../../libs/traffic/host.js';
import type { TrafficObserver } from '../../../../libs/traffic/observer.js';
import type { Population } from '../../../../libs/traffic/population.js';
import { selectPage } from '../../../../libs/traffic/select-page.js';
import type { BatchListener } from '../interfaces/live-interface.js';

/** Kept for each minute, among local hosts and again among remote ones. */
const TALKERS = 10;

type Talker = MinuteTalkers['hosts'][number];

const minuteOf = (time: number): number => Math.floor(time / 60) * 60;

function busiest(talkers: Talker[], local: boolean): Talker[] {
  const keys = { bytes: (talker: Talker): number => talker.sentBytes + talker.receivedBytes };
  return selectPage(talkers, (talker) => talker.local === local, keys, { limit: TALKERS }).items;
}

/** Finds each minute's top talkers by comparing the hosts' counters with those of a minute before. */
export class MinuteTalkersMeter implements BatchListener, TrafficObserver {
  private minute: number | null = null;
  private readonly marks = new WeakMap<Host, { sent: number; received: number }>();

  constructor(
    private readonly population: Population,
    private readonly emit: (talkers: MinuteTalkers) => void,
  ) {}

  /** A host that comes back with saved counters did not move them in this minute. */
  hostRestored(host: Host, added: Exchange): void {
    const { sent = 0, received = 0 } = this.marks.get(host) ?? {};
    this.marks.set(host, { sent: sent + added.sentBytes, received: received + added.receivedBytes });
  }

  beforeBatch({ records, report }: Batch): void {
    let time = -Infinity;
    for (const { kind, last } of records) if (kind & RecordKind.UPDATE && last > time) time = last;
    const minute = minuteOf(time === -Infinity ? (report?.time ?? time) : time);
    if (this.minute !== null && minute > this.minute) this.flush();
    if (time !== -Infinity) this.minute ??= minute;
  }

  afterBatch({ report }: Batch): void {
    if (report?.done) this.flush();
  }

  flush(): void {
    if (this.minute === null) return;
    const talkers = this.population.hosts.all.flatMap((host) => this.growthOf(host) ?? []);
    if (talkers.length > 0)
      this.emit({ minute: this.minute, hosts: [...busiest(talkers, true), ...busiest(talkers, false)] });
    this.minute = null;
  }

  private growthOf(host: Host): Talker | null {
    const { sent = 0, received = 0 } = this.marks.get(host) ?? {};
    if (sent + received === host.bytes) return null;
    this.mark(host);
    const { ip, vlan, name, network, sentBytes, receivedBytes } = host;
    return {
      ip,
      vlan,
      name,
      local: network !== null,
      sentBytes: sentBytes - sent,
      receivedBytes: receivedBytes - received,
    };
  }

  private mark(host: Host): void {
    this.marks.set(host, { sent: host.sentBytes, received: host.receivedBytes });
  }
}
