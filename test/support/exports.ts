// Builds the datagrams of NetFlow v5 and v9, IPFIX and sFlow v5 from their parts.
import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { parseAddress } from '../../libs/net/ip.js';
import { bytes, u16, u32 } from './frames.js';

export const NOW = 1_700_000_250;
export const VARIABLE = 0xffff;
export const REVERSE = 29305;

/** Element numbers, from IANA's IPFIX registry. */
export const IE = {
  ...{ bytes: 1, packets: 2, proto: 4, flags: 6, fromPort: 7, from: 8, input: 10, toPort: 11, to: 12, output: 14 },
  ...{ lastUptime: 21, firstUptime: 22, from6: 27, to6: 28, rate: 34, sampler: 48, randomRate: 50, direction: 61 },
  ...{ portName: 82, totalBytes: 85, totalPackets: 86, firstMs: 152, lastMs: 153, bootTime: 160, frame: 315 },
};

const pad = (body) => Buffer.concat([body], Math.ceil(body.length / 4) * 4);

function value(content, length) {
  if (length === VARIABLE) {
    const body = Buffer.from(content);
    return bytes(body.length < 255 ? Buffer.of(body.length) : bytes('ff', u16(body.length)), body);
  }
  if (typeof content === 'string') return Buffer.concat([parseAddress(content) ?? Buffer.from(content)], length);
  return Buffer.from(
    BigInt(content)
      .toString(16)
      .padStart(2 * length, '0'),
    'hex',
  );
}

export const set = (id, ...parts) => bytes(u16(id), u16(4 + bytes(...parts).length), ...parts);

/** `fields` gives each a length, or [element, length, enterprise] if its name is not in `IE`. */
export function template(id, fields) {
  const specs = Object.entries(fields).map(([name, spec]) => [name, ...(spec.length ? spec : [IE[name], spec])]);
  const list = specs.map(([, element, length, enterprise]) =>
    enterprise ? bytes(u16(element | 0x8000), u16(length), u32(enterprise)) : bytes(u16(element), u16(length)),
  );
  const record = (values) => bytes(...specs.map(([name, , length]) => value(values[name] ?? 0, length)));
  return {
    v9: set(0, u16(id), u16(list.length), ...list),
    ipfix: set(2, u16(id), u16(list.length), ...list),
    /** The first field is the scope. */
    v9Options: set(1, u16(id), u16(4), u16(4 * list.length - 4), ...list, '0000'),
    ipfixOptions: set(3, u16(id), u16(list.length), u16(1), ...list),
    data: (...records) => set(id, ...records.map(record)),
  };
}

export const FLOW_FIELDS = { from: 4, to: 4, fromPort: 2, toPort: 2, proto: 1, flags: 1, packets: 4, bytes: 4 };
export const FLOW = {
  from: '10.0.0.1',
  to: '192.0.2.1',
  fromPort: 49620,
  toPort: 443,
  proto: 6,
  packets: 2,
  bytes: 100,
};
export const reversed = (flow) => ({
  ...flow,
  from: flow.to,
  to: flow.from,
  fromPort: flow.toPort,
  toPort: flow.fromPort,
});

export const netflow9 = (sets, { time = NOW, uptime = 1e6, sequence = 0, domain = 0 } = {}) =>
  bytes(u16(9), u16(sets.length), u32(uptime), u32(time), u32(sequence), u32(domain), ...sets);

export const ipfix = (sets, { time = NOW, sequence = 0, domain = 0 } = {}) =>
  bytes(u16(10), u16(16 + bytes(...sets).length), u32(time), u32(sequence), u32(domain), ...sets);

const V5_RECORD = template(0, {
  ...{ from: 4, to: 4, nextHop: 4, input: 2, output: 2, packets: 4, bytes: 4, firstUptime: 4, lastUptime: 4 },
  ...{ fromPort: 2, toPort: 2, padding: 1, flags: 1, proto: 1, rest: 9 },
});

export function netflow5(flows, { time = NOW, uptime = 1e6, sequence = 0, rate = 0 } = {}) {
  const records = V5_RECORD.data(...flows.map((flow) => ({ firstUptime: uptime, lastUptime: uptime, ...flow })));
  const header = bytes(u16(5), u16(flows.length), u32(uptime), u32(time), u32(0), u32(sequence), u16(0), u16(rate));
  return bytes(header, records.subarray(4));
}

export const tagged = (type, ...parts) => bytes(u32(type), u32(bytes(...parts).length), ...parts);

export const sflowHeader = (frame, length = frame.length) =>
  tagged(1, ...[1, length, 4, frame.length].map(u32), pad(frame));

export const sflowSample = (records, { rate = 1, input = 1, output = 2, padding = '' } = {}) =>
  tagged(1, ...[1, input, rate, 0, 0, input, output, records.length].map(u32), ...records, padding);

export const sflow = (samples, { agent = '198.51.100.9', sequence = 0 } = {}) =>
  bytes(u32(5), u32(1), Buffer.from(parseAddress(agent)), ...[0, sequence, 1000, samples.length].map(u32), ...samples);

export async function freeUdpPort() {
  const socket = createSocket('udp4').bind(0, '127.0.0.1');
  await once(socket, 'listening');
  const { port } = socket.address();
  await once(socket.close(), 'close');
  return port;
}

/** Sends to a port on loopback, from an address there. */
export async function sendDatagrams(port, datagrams, from = '127.0.0.1') {
  const socket = createSocket('udp4').bind(0, from);
  for (const data of datagrams) await new Promise((resolve) => socket.send(data, port, '127.0.0.1', resolve));
  socket.close();
}
