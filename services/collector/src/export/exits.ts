import type { Batch } from '../../../../libs/flow/batch.js';
import { RecordKind, type FlowRecord } from '../../../../libs/flow/record.js';
import type { PublishingEnd } from '../../../../libs/transport/endpoint.js';
import { ForeignPublisher } from '../../../../libs/transport/foreign-publisher.js';
import { BatchPublisher } from '../../../../libs/transport/publisher.js';
import { jsonHeader, tlvHeader } from '../../../../libs/wire/ntopng/header.js';
import { jsonBodies, tlvBodies, VIA_FIELD } from '../../../../libs/wire/ntopng/write-bodies.js';
import type { Arrival } from '../intake/outlet.js';

/** A publisher in one of the formats of `-I`. */
export interface Exit {
  /** The arrival's path ends with this collector. */
  send(arrival: Arrival, counted: Batch | null): void;
  state(): ExitState;
  close(): void;
}

export interface ExitState {
  hasSubscribers: boolean;
  hasRoom: boolean;
  heldBytes: number;
  /** Batches in the native format, and flows in the others. */
  dropped: number;
  /** Times that a subscriber was passed over. */
  stalls: number;
}

export interface ExitSettings extends PublishingEnd {
  backlogBytes: number;
}

/** Passes each batch on as its probe made it. */
export async function openNativeExit(settings: ExitSettings): Promise<Exit> {
  const publisher = await BatchPublisher.open({ ...settings, relay: true });
  const { backlog } = publisher;
  return {
    send: ({ body, origin }) => publisher.publishEncoded(body, origin),
    state: () => ({
      hasSubscribers: publisher.subscriberCount > 0,
      hasRoom: publisher.hasRoom,
      heldBytes: backlog.undeliveredBytes,
      dropped: backlog.losses.droppedBatches,
      stalls: 0,
    }),
    close: () => publisher.close(),
  };
}

export interface ForeignStyle {
  format: 'json' | 'tlv';
  jsonLabels: boolean;
  /** Flows can come back to this collector, so each must carry its path. */
  marksPath: boolean;
}

function withPath(record: FlowRecord, via: string): FlowRecord {
  const { [VIA_FIELD]: earlier, ...extra } = record.details?.extra ?? {};
  return {
    ...record,
    details: { ...record.details, extra: { [VIA_FIELD]: earlier ? `${earlier},${via}` : via, ...extra } },
  };
}

/** JSON carries slices, as 1.2 does. TLV carries updates, since 6.2 forgets a flow that it has not heard of for 60 s. */
export async function openForeignExit(
  settings: ExitSettings,
  { format, jsonLabels, marksPath }: ForeignStyle,
): Promise<Exit> {
  const isTlv = format === 'tlv';
  const kind = isTlv ? RecordKind.UPDATE : RecordKind.SLICE;
  const publisher = await ForeignPublisher.open({ ...settings, header: isTlv ? tlvHeader : jsonHeader });
  const isSent = ({ kind: bits, client, server }: FlowRecord): boolean =>
    (bits & kind) !== 0 && client.packets + server.packets + client.bytes + server.bytes > 0;
  return {
    send({ origin }, counted) {
      const chosen = counted?.records.filter(isSent) ?? [];
      const via = origin.via.join();
      const records = marksPath ? chosen.map((record) => withPath(record, via)) : chosen;
      publisher.publish(isTlv ? tlvBodies(records) : jsonBodies(records, jsonLabels));
    },
    state() {
      const { hasSubscribers, hasRoom, heldBytes, droppedFlows: dropped, stalls } = publisher;
      return { hasSubscribers, hasRoom, heldBytes, dropped, stalls };
    },
    close: () => publisher.close(),
  };
}
