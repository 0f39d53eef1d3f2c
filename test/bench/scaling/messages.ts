// What other programs send: the ZMQ formats, and the exports of routers.
import { deflateSync } from 'node:zlib';
import { decodeBatch } from '../../../libs/wire/native/decode.js';
import { encodeBatch } from '../../../libs/wire/native/encode.js';
import { FlowBodyReader } from '../../../libs/wire/ntopng/read-body.js';
import { startIntake } from '../../support/export-intake.js';
import { FLOW, FLOW_FIELDS, ipfix, netflow5, template } from '../../support/exports.js';
import { bytes, u16 } from '../../support/frames.js';
import { TLV_SAMPLE } from '../../support/ntopng-messages.js';
import { batchOf, flowRecord } from '../../support/records.js';
import { address, times, using } from './samples.js';

const reader = new FlowBodyReader();
const body = (make) =>
  using(
    (size) => Buffer.from(make(size)),
    (frame) => reader.read(frame, 0, { record() {}, reject() {} }),
  );
const flow = (at, more) => ({ 8: address(at), 12: '192.0.2.1', 7: 40000, 11: 443, 4: 6, 1: 100, 2: 1, ...more });
const flows = (count, more) => JSON.stringify(times(count, (at) => flow(at, more)));
const fields = (count) => Object.fromEntries(times(count, (at) => [`FIELD_${at}`, at]));
/** A block with a name of `size` bytes, and as many items in it. */
const tlvBlock = (size) => bytes('0101 bc', u16(size), Buffer.alloc(size, 'x'), '220101'.repeat(size));

const batches = (record) =>
  using(
    (count) => batchOf(times(count, (at) => flowRecord(record(at)))),
    (batch) => decodeBatch(encodeBatch(batch)),
  );

/** `datagram` gives one, or one and its sender. */
const exported = (datagram) =>
  using(
    (count) => times(count, (at) => [datagram(at, count)].flat()),
    (datagrams, ready) => {
      const run = startIntake();
      ready();
      for (const [data, sender] of datagrams) run.send(data, sender);
      run.flows();
    },
  );
const layout = (at = 0, more = {}) => template(256 + at, { ...FLOW_FIELDS, ...more });
const data = (at, shape = layout()) => shape.data({ ...FLOW, from: address(at) });
const described = (at, shape = layout(), header = {}) => ipfix([shape.ipfix, data(at, shape)], header);
const samplers = template(256, { sampler: 4, randomRate: 4 });

function wideTemplates(count) {
  const wide = layout(0, Object.fromEntries(times(count, (at) => [`field${at}`, [1000 + at, 1]])));
  const datagram = described(0, wide);
  return exported(() => datagram)(100);
}

// prettier-ignore
export const MESSAGE_CASES = [
  ['JSON: flows', 1000, body((count) => flows(count))],
  ['JSON: flows that need the full parser', 1000, body((count) => flows(count, { NOTE: [1.5] }))],
  ['JSON: flows in zlib', 1000, body((count) => bytes('00', deflateSync(flows(count))))],
  ['JSON: flows that cannot be used', 1000, body((count) => JSON.stringify(times(count, () => ({}))))],
  ['JSON: fields of each flow', 50, body((count) => flows(100, fields(count)))],
  ['JSON: fields within its json field', 50, body((count) => flows(100, { json: JSON.stringify(fields(count)) }))],
  ['JSON: nesting', 3, body((depth) => flows(100, { NOTE: JSON.parse('['.repeat(depth) + ']'.repeat(depth)) }))],
  ['TLV: flows', 1000, body((count) => Buffer.concat([TLV_SAMPLE, ...times(count, () => TLV_SAMPLE.subarray(2))]))],
  ['TLV: nesting', 10_000, body((depth) => bytes('0101', '2c01'.repeat(depth), '220101'))],
  ['TLV: a block, and its name', 1000, body(tlvBlock)],
  ['native: records', 400, batches((at) => ({ client: { ip: address(at) }, host: `s${at}.example` }))],
  ['native: records with details', 400, batches((at) => ({ details: { dns: { query: `s${at}.example` } } }))],
  ['exports: NetFlow v5 flows', 2000, exported((at) => netflow5([{ ...FLOW, from: address(at) }]))],
  ['exports: IPFIX records of one flow', 2000, exported(() => described(0))],
  ['exports: templates', 500, exported((at) => described(at, layout(at)))],
  ['exports: fields of a template', 50, wideTemplates],
  ['exports: routers', 100, exported((at) => [described(at), address(at, 172)])],
  ['exports: routers that report one flow', 100, exported((at) => [described(0), address(at, 172)])],
  ['exports: domains', 25, exported((at) => described(at, layout(), { domain: at }))],
  ['exports: sampling rates', 100, exported((at) => ipfix([samplers.ipfixOptions, samplers.data({ sampler: at, randomRate: 10 })]))],
  ['exports: data before its template', 1000, exported((at, count) => (at < count - 1 ? ipfix([data(at)]) : described(at)))],
];
