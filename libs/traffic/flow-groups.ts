import type { FlowDimension, PageQuery } from '../contracts/traffic-queries.js';
import type { FlowGroups, FlowTotals } from '../contracts/traffic-views.js';
import { ipProtocolName } from '../net/ip-protocols.js';
import type { Flow } from './flow.js';
import { Host } from './host.js';
import { selectPage } from './select-page.js';

// Every open dashboard groups the whole table each second, so nothing here makes an object per flow or group.

type GroupValue = Host | string | number | null;

const FLOW_VALUES: Record<FlowDimension, (flow: Flow) => GroupValue> = {
  client: (flow) => flow.client.host,
  server: (flow) => flow.server.host,
  port: (flow) => flow.server.port,
  clientPort: (flow) => flow.client.port,
  app: (flow) => flow.application.name,
  l7: (flow) => flow.l7,
  category: (flow) => flow.category,
  proto: (flow) => flow.proto,
  vlan: (flow) => flow.vlan,
  name: (flow) => flow.host,
  probe: (flow) => flow.probe,
  site: (flow) => flow.site,
  exporter: (flow) => flow.exporter,
  process: ({ details }) => details?.clientProcess?.name ?? details?.serverProcess?.name ?? null,
  user: ({ details }) => details?.clientProcess?.user ?? details?.serverProcess?.user ?? null,
};

const NO_VALUE = 'Unknown';

function flowLabel(dimension: FlowDimension, value: GroupValue): string {
  if (value instanceof Host) return value.name ?? value.key;
  return dimension === 'proto' ? ipProtocolName(Number(value)) : String(value ?? NO_VALUE);
}

const HASH_MULTIPLIER = 0x9e3779b1;

/** Gives each distinct pair of integers a number, from 0 in order of first sight. */
class PairNumbers {
  count = 0;
  /** A pair's number plus one, by its hash. */
  private readonly slots: Int32Array;
  private readonly pairs: Int32Array;

  constructor(capacity: number) {
    this.slots = new Int32Array(2 ** Math.ceil(Math.log2(2 * capacity + 2)));
    this.pairs = new Int32Array(2 * capacity);
  }

  of(a: number, b: number): number {
    const { slots, pairs } = this;
    const hash = Math.imul(Math.imul(a, HASH_MULTIPLIER) ^ b, HASH_MULTIPLIER);
    let slot = hash >>> (Math.clz32(slots.length) + 1);
    for (; slots[slot] !== 0; slot = (slot + 1) & (slots.length - 1)) {
      const number = slots[slot] - 1;
      if (pairs[2 * number] === a && pairs[2 * number + 1] === b) return number;
    }
    pairs[2 * this.count] = a;
    pairs[2 * this.count + 1] = b;
    slots[slot] = ++this.count;
    return this.count - 1;
  }
}

/** An integer for each value of a dimension. */
function coderOf(dimension: FlowDimension): (flow: Flow) => number {
  const valueOf = FLOW_VALUES[dimension];
  const texts = new Map<string | null, number>();
  return (flow) => {
    const value = valueOf(flow);
    if (typeof value === 'number') return value;
    if (value instanceof Host) return value.id | 0;
    let code = texts.get(value);
    if (code === undefined) texts.set(value, (code = texts.size));
    return code;
  };
}

/** Each flow's group, found by splitting the groups so far by one dimension at a time. */
function numberGroups(flows: readonly Flow[], by: FlowDimension[]): { groupOf: Int32Array; count: number } {
  const groupOf = new Int32Array(flows.length);
  let count = Math.min(1, flows.length);
  for (const codeOf of by.map(coderOf)) {
    const numbers = new PairNumbers(flows.length);
    for (let index = 0; index < flows.length; index++)
      groupOf[index] = numbers.of(groupOf[index], codeOf(flows[index]));
    count = numbers.count;
  }
  return { groupOf, count };
}

/** A group's row in the sums. `MEMBER` is the position of one of its flows, which gives its keys. */
const Sum = { PACKETS: 0, CLIENT_BYTES: 1, SERVER_BYTES: 2, FLOWS: 3, RATE: 4, MEMBER: 5, SIZE: 6 } as const;

function sumGroups(flows: readonly Flow[], groupOf: Int32Array, count: number): Float64Array {
  const sums = new Float64Array(count * Sum.SIZE);
  for (let index = 0; index < flows.length; index++) {
    const { client, server } = flows[index];
    const row = groupOf[index] * Sum.SIZE;
    sums[row + Sum.PACKETS] += client.packets + server.packets;
    sums[row + Sum.CLIENT_BYTES] += client.bytes;
    sums[row + Sum.SERVER_BYTES] += server.bytes;
    sums[row + Sum.FLOWS]++;
    sums[row + Sum.RATE] += client.byteRate + server.byteRate;
    sums[row + Sum.MEMBER] = index;
  }
  return sums;
}

function totalsOf(sums: Float64Array, rows: readonly number[]): FlowTotals {
  const total = (column: number): number => rows.reduce((sum, row) => sum + sums[row + column], 0);
  const [clientBytes, serverBytes] = [total(Sum.CLIENT_BYTES), total(Sum.SERVER_BYTES)];
  const [packets, flows, rate] = [total(Sum.PACKETS), total(Sum.FLOWS), total(Sum.RATE)];
  return { packets, bytes: clientBytes + serverBytes, clientBytes, serverBytes, flows, rate };
}

export function groupFlows(flows: readonly Flow[], by: FlowDimension[], page: PageQuery): FlowGroups {
  const { groupOf, count } = numberGroups(flows, by);
  const sums = sumGroups(flows, groupOf, count);
  const rows: number[] = [];
  for (let row = 0; row < sums.length; row += Sum.SIZE) rows.push(row);
  const sorts = {
    bytes: (row: number): number => sums[row + Sum.CLIENT_BYTES] + sums[row + Sum.SERVER_BYTES],
    rate: (row: number): number => sums[row + Sum.RATE],
  };
  const top = selectPage(rows, () => true, sorts, page).items;
  const items = top.map((row) => {
    const values = by.map((dimension) => FLOW_VALUES[dimension](flows[sums[row + Sum.MEMBER]]));
    const keys = values.map((value) => (value instanceof Host ? value.key : value));
    return { keys, labels: values.map((value, index) => flowLabel(by[index], value)), ...totalsOf(sums, [row]) };
  });
  for (const row of top) sums.fill(0, row, row + Sum.SIZE);
  return { total: count, items, other: totalsOf(sums, rows) };
}
