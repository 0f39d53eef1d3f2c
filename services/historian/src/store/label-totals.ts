import type { Database, Statement } from 'better-sqlite3';
import { RecordKind, type FlowRecord } from '../../../../libs/flow/record.js';

const ADD = `INSERT INTO totals VALUES (:label, :slices, :flows, :packets, :bytes, :sent, :largest)
  ON CONFLICT DO UPDATE SET slices = slices + :slices, flows = flows + :flows, packets = packets + :packets,
  bytes = bytes + :bytes, sent_bytes = sent_bytes + :sent, largest = max(largest, :largest)`;

type Totals = Record<'label' | 'slices' | 'flows' | 'packets' | 'bytes' | 'sent' | 'largest', number>;

/** A file's `totals` table, which spares searches of a whole file its slices. It changes in their transaction. */
export class LabelTotals {
  private readonly pending = new Map<number, Totals>();
  private readonly addToRow: Statement<[Totals]>;

  constructor(db: Database) {
    this.addToRow = db.prepare(ADD);
  }

  /** `sent` is what the flow's host end sent. */
  add(label: number, { kind, client, server }: FlowRecord, sent: number): void {
    let totals = this.pending.get(label);
    if (!totals)
      this.pending.set(label, (totals = { label, slices: 0, flows: 0, packets: 0, bytes: 0, sent: 0, largest: 0 }));
    const bytes = client.bytes + server.bytes;
    totals.slices++;
    if (!(kind & RecordKind.CONTINUED)) totals.flows++;
    totals.packets += client.packets + server.packets;
    totals.bytes += bytes;
    totals.sent += sent;
    totals.largest = Math.max(totals.largest, bytes);
  }

  flush(): void {
    for (const totals of this.pending.values()) this.addToRow.run(totals);
    this.pending.clear();
  }
}
