import { newSourceCounters } from '../../libs/flow/counters.js';
import { newFlowRecord, RecordKind } from '../../libs/flow/record.js';

export const SOURCE = { name: 'eth0', type: 'live', probe: 'test', site: null, networks: [], expires: true };

/** A TCP record of 300 bytes from 10.0.0.1:40000 to 192.0.2.1:443, both update and slice, with any field replaced. */
export function flowRecord({ client = {}, server = {}, ...fields } = {}) {
  const record = newFlowRecord(RecordKind.UPDATE | RecordKind.SLICE);
  Object.assign(record.client, { ip: '10.0.0.1', port: 40000, packets: 1, bytes: 100 }, client);
  Object.assign(record.server, { ip: '192.0.2.1', port: 443, packets: 2, bytes: 200 }, server);
  return Object.assign(record, { proto: 6, first: 1_700_000_000, last: 1_700_000_001 }, fields);
}

/** A batch whose report counts exactly its updates. */
export function batchOf(records, { source = {}, ...report } = {}) {
  const counters = newSourceCounters();
  for (const { client, server } of records.filter(({ kind }) => kind & RecordKind.UPDATE)) {
    counters.packets += client.packets + server.packets;
    counters.bytes += client.bytes + server.bytes;
  }
  const time = records.at(-1)?.last ?? 1_700_000_001;
  const seconds = [[Math.floor(time), counters.packets, counters.bytes]];
  return {
    source: { ...SOURCE, ...source },
    records,
    report: { time, counters, seconds, nonIp: [], activeFlows: records.length, problems: [], done: false, ...report },
  };
}
