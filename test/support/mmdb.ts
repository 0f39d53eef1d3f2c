import { parseNetwork } from '../../libs/net/cidr.js';

// Enough of the MaxMind DB format for small files: 24-bit records, IPv6, and values of under 29 bytes or members.
const [STRING, DOUBLE, UINT32, MAP] = [2, 3, 6, 7];
const SEPARATOR_BYTES = 16;

function encode(value) {
  const head = (type, size) => Buffer.of((type << 5) | size);
  if (typeof value === 'string') return Buffer.concat([head(STRING, Buffer.byteLength(value)), Buffer.from(value)]);
  if (typeof value === 'object') {
    return Buffer.concat([head(MAP, Object.keys(value).length), ...Object.entries(value).flat().map(encode)]);
  }
  const isWhole = Number.isInteger(value) && value >= 0;
  const bytes = Buffer.alloc(isWhole ? 4 : 8);
  if (isWhole) bytes.writeUInt32BE(value);
  else bytes.writeDoubleBE(value);
  return Buffer.concat([head(isWhole ? UINT32 : DOUBLE, bytes.length), bytes]);
}

/** The bytes of a database with these records by network. Networks must not overlap. */
export function mmdbFile(records) {
  const nodes = [[]];
  const data = [];
  for (const [cidr, record] of Object.entries(records)) {
    const network = parseNetwork(cidr);
    const prefix = [...network.bytes].map((byte) => byte.toString(2).padStart(8, '0')).join('');
    const bits = (network.bytes.length === 4 ? '0'.repeat(96) : '') + prefix.slice(0, network.bits);
    let node = nodes[0];
    for (const bit of bits.slice(0, -1)) node = nodes[(node[bit] ??= { node: nodes.push([]) - 1 }).node];
    node[bits.at(-1)] = { offset: Buffer.concat(data).length };
    data.push(encode(record));
  }
  const tree = Buffer.alloc(6 * nodes.length + SEPARATOR_BYTES);
  const pointer = (link) => (link ? (link.node ?? nodes.length + SEPARATOR_BYTES + link.offset) : nodes.length);
  nodes.forEach((node, at) => [0, 1].forEach((bit) => tree.writeUIntBE(pointer(node[bit]), 6 * at + 3 * bit, 3)));
  const metadata = { node_count: nodes.length, record_size: 24, ip_version: 6, binary_format_major_version: 2 };
  return Buffer.concat([tree, ...data, Buffer.from('\xab\xcd\xefMaxMind.com', 'latin1'), encode(metadata)]);
}
