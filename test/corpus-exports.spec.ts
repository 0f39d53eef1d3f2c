// Every public capture of router exports, against what tshark reads in it.
import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { formatAddress } from '../libs/net/ip.js';
import { DatagramReader } from '../services/probe/src/exports/datagrams.js';
import { Routers } from '../services/probe/src/exports/routers.js';
import { SampledHeaders } from '../services/probe/src/exports/sampled-headers.js';
import { CORPUS, scratchDir } from './support/cli.js';
import { startIntake } from './support/export-intake.js';

const FOLDER = join(CORPUS, 'flow-exports');
const CAN_RUN = existsSync(FOLDER) && !spawnSync('mergecap', ['-v']).error;
const files = CAN_RUN ? readdirSync(FOLDER).filter((name) => name.endsWith('.pcap')) : [];
/** Files that share a stem come from one router: its templates, its options and its data. */
const stemOf = (name) => (name.startsWith('sflow') ? name : name.replace(/(-options)?-(data|template)\.pcap$/, ''));
const groups = [...new Set(files.map(stemOf))];

/** tshark's PDML as a tree of {name, show, value, children}. */
function parsePdml(text) {
  const stack = [{ children: [] }];
  for (const [, closes, attributes, isEmpty] of text.matchAll(/<(\/?)(?:packet|proto|field)\b([^>]*?)(\/?)>/g)) {
    if (closes) stack.pop();
    else {
      const node = {
        ...Object.fromEntries([...attributes.matchAll(/(\w+)="([^"]*)"/g)].map((m) => m.slice(1))),
        children: [],
      };
      stack.at(-1).children.push(node);
      if (!isEmpty) stack.push(node);
    }
  }
  return stack[0].children;
}

const below = (node) => node.children.flatMap((child) => [child, ...below(child)]);
const field = (node, ...names) => below(node).find(({ name }) => names.includes(name));
const number = (node, ...names) => (field(node, ...names) ? Number(field(node, ...names).show) : undefined);

/** Reads a group's datagrams, templates first. tshark goes over them twice, for data that comes before its template. */
function dissect(group) {
  const names = files.filter((name) => stemOf(name) === group);
  const rank = (name) => (name.includes('template') ? 0 : name.includes('options') ? 1 : 2);
  const path = join(scratchDir(), 'group.pcap');
  execFileSync('mergecap', ['-a', '-w', path, ...names.sort((a, b) => rank(a) - rank(b))], { cwd: FOLDER });
  const ports = [2055, 2100, 8096, 9990].flatMap((port) => ['-d', `udp.port==${port},cflow`]);
  // tshark guesses wrong at the control word of one pseudowire.
  const settings = [
    '-2',
    '-d',
    'mpls.label==17,pwethcw',
    '-o',
    'sflow.enable_analysis:TRUE',
    '-o',
    'ip.defragment:FALSE',
  ];
  const pdml = execFileSync('tshark', ['-n', '-r', path, ...ports, ...settings, '-T', 'pdml'], {
    stdio: 'pipe',
    maxBuffer: 2 ** 26,
  });
  return parsePdml(pdml.toString());
}

/** The outermost IP packet of a sampled frame. */
function sampledPacket(node) {
  const all = below(node);
  const start = all.findIndex(({ name }) => name === 'ip' || name === 'ipv6');
  if (start < 0) return {};
  const ip = all[start];
  const proto = number(ip, 'ip.proto', 'ipv6.nxt');
  const transport = { 6: 'tcp', 17: 'udp' }[proto];
  return {
    from: field(ip, 'ip.src', 'ipv6.src').show,
    to: field(ip, 'ip.dst', 'ipv6.dst').show,
    proto,
    fromPort: number(node, `${transport}.srcport`),
    toPort: number(node, `${transport}.dstport`),
  };
}

function timeOf(flow, name, packet) {
  const absolute = field(flow, `cflow.abs${name}`);
  if (absolute) return Number(BigInt(`0x${absolute.value}`)) / 1000;
  if (!field(flow, `cflow.${name}`)) return undefined;
  const age = number(packet, 'cflow.sysuptime') - number(flow, `cflow.${name}`);
  return number(packet, 'cflow.unix_secs') + (number(packet, 'cflow.unix_nsecs') ?? 0) / 1e9 - age;
}

function netflowRecord(flow, packet) {
  const ports = { input: number(flow, 'cflow.inputint'), output: number(flow, 'cflow.outputint') };
  if (!field(flow, 'cflow.octets'))
    return { ...sampledPacket(flow), ...ports, bytes: number(flow, 'cflow.data_link_frame_size') };
  return {
    ...ports,
    from: field(flow, 'cflow.srcaddr', 'cflow.srcaddrv6').show,
    to: field(flow, 'cflow.dstaddr', 'cflow.dstaddrv6').show,
    proto: number(flow, 'cflow.protocol'),
    fromPort: number(flow, 'cflow.srcport'),
    toPort: number(flow, 'cflow.dstport'),
    flags: number(flow, 'cflow.tcpflags'),
    vlan: number(flow, 'cflow.vlanid'),
    packets: number(flow, 'cflow.packets'),
    bytes: number(flow, 'cflow.octets'),
    first: timeOf(flow, 'timestart', packet)?.toFixed(3),
    last: timeOf(flow, 'timeend', packet)?.toFixed(3),
  };
}

function expectedRecords(packet) {
  return below(packet).flatMap((node) => {
    if (/^(Flow|pdu) \d/.test(node.show) && field(node, 'cflow.inputint')) return [netflowRecord(node, packet)];
    if (!/^(Expanded flow|Flow) sample, /.test(node.show)) return [];
    const rate = number(node, 'sflow.flow_sample.sampling_rate');
    return [{ ...sampledPacket(node), rate, packets: 1, bytes: number(node, 'sflow_245.header.frame_length') }];
  });
}

/** Our records, as their routers stated them. */
function decodedRecords(datagrams) {
  const records = [];
  const headers = new SampledHeaders(0);
  const address = ({ addresses, ipVersion }, at) =>
    formatAddress(Buffer.from(addresses.slice(at, at + 4).buffer).swap32(), 0, ipVersion === 6 ? 16 : 4);
  const take = ({ data, domain, templateId }, seen) => {
    if (seen.headerLength > 0) headers.read(data, seen);
    const {
      proto,
      sourcePort: fromPort,
      destinationPort: toPort,
      tcpFlags: flags,
      vlan,
      packets,
      bytes,
      input,
      output,
    } = seen;
    const [from, to, first, last] = [address(seen, 0), address(seen, 4), seen.first.toFixed(3), seen.last.toFixed(3)];
    const rate = domain.rateOf(seen, templateId);
    records.push({ from, to, proto, fromPort, toPort, flags, vlan, packets, bytes, input, output, first, last, rate });
  };
  const reader = new DatagramReader(new Routers(), { take, expect() {} });
  for (const datagram of datagrams) reader.read(datagram, '192.0.2.1', 0);
  return records;
}

/** The rates in tshark's reading of each group's options and data records. */
const RATES = {
  netflow: [30_000],
  'netflow-multiplesamplingrates': [2000, 4000],
  'netflow-samplingrate': [2048],
  'netflow-mpls.pcap': [10],
};

describe.skipIf(!CAN_RUN).each(CAN_RUN ? groups : ['the public captures'])('%s', (group) => {
  let packets, datagrams;
  beforeAll(() => {
    packets = dissect(group);
    datagrams = packets.map((packet) => Buffer.from(field(packet, 'udp.payload').value, 'hex'));
  });

  it('decodes as tshark does', () => {
    const expected = JSON.parse(JSON.stringify(packets.flatMap(expectedRecords)));
    expect(expected.length).toBeGreaterThan(0);
    expect(expected.filter(({ from, bytes }) => !from || !bytes)).toEqual([]);
    expect(decodedRecords(datagrams)).toMatchObject(expected);
  });

  it('counts every record, scaled by its rate', () => {
    const run = startIntake(['--keep-exporter-duplicates']);
    for (const datagram of datagrams) run.send(datagram);
    run.flows();
    const [router] = run.sink.report.exports.exporters;
    expect(router).toMatchObject({
      malformed: 0,
      missingTemplates: [],
      ...(RATES[group] && { samplingRates: RATES[group] }),
    });
    const bytes = decodedRecords(datagrams).reduce((sum, record) => sum + record.bytes * (record.rate || 1), 0);
    expect([run.sink.counters.bytes, run.sink.counters.other.bytes]).toEqual([bytes, 0]);
  });
});
