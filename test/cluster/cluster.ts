// A cluster in network namespaces. This process' own holds Redis, DNS, the collectors, the historian and the apis.
// Each probe has another, joined to it by two cables: one for its flows, and one that brings traffic to capture.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { publicKeyOf } from '../../libs/transport/curve.js';
import { scratchDir, startWiretop } from '../support/cli.js';
import { startDnsServer } from '../support/dns-server.js';
import { ACK, ethernet, FIN, ipv4, pcapFile, START, SYN, tcp } from '../support/frames.js';
import { enterNetworkNamespace, ip, replay } from '../support/netns.js';
import { startRedis } from '../support/redis.js';
import { ADMIN_PASSWORD, apiClient } from '../support/system.js';

export const SERVICE_NAME = 'probes.cluster.test';
export const NODES = [0, 1, 2];
export const SERVER = '10.9.0.1';
export const FLOWS_PER_ROUND = 20;

const [PROBE_KEY, COLLECTOR_KEY] = ['12'.repeat(32), '34'.repeat(32)];

export const probeAddress = (node) => `198.51.100.${4 * node + 2}`;
/** Each collector reaches Redis under an address of its own, so that it can be cut off alone. */
export const redisAddress = (collector) => `127.0.0.${10 + collector}`;

/** The namespace lasts for as long as the process that holds it. */
async function addNode(node) {
  const holder = spawn('unshare', ['--net', 'sh', '-c', 'echo; exec cat']);
  await once(holder.stdout, 'data');
  const prefix = ['nsenter', '--target', String(holder.pid), '--net'];
  const inside = (script) => execFileSync(prefix[0], [...prefix.slice(1), 'sh', '-ec', script]);
  inside('f=/proc/sys/net/ipv6/conf/default/disable_ipv6; [ ! -e $f ] || echo 1 > $f');
  for (const [outer, inner] of Object.entries({ link: 'eth0', feed: 'tap' })) {
    ip('link', 'add', `${outer}${node}`, 'up', 'type', 'veth', 'peer', 'name', inner, 'netns', holder.pid);
    inside(`ip link set ${inner} up`);
  }
  ip('address', 'add', `198.51.100.${4 * node + 1}/30`, 'dev', `link${node}`);
  inside(`ip link set lo up; ip address add ${probeAddress(node)}/30 dev eth0`);
  return { holder, prefix };
}

function connection(client, port, closes) {
  const out = (segment) => ethernet(0x0800, ipv4(6, tcp(port, 9000, segment), { from: client, to: SERVER }));
  const back = (segment) => ethernet(0x0800, ipv4(6, tcp(9000, port, segment), { from: SERVER, to: client }));
  const length = port % 1000;
  const start = [out({ flags: SYN }), back({ flags: SYN | ACK }), out({ sequence: 1, length })];
  const end = [out({ flags: FIN | ACK, sequence: 1 + length }), back({ flags: FIN | ACK, sequence: 1 })];
  return closes ? [...start, ...end] : start;
}

export async function startCluster() {
  enterNetworkNamespace();
  const dir = scratchDir();
  const nodes = await Promise.all(NODES.map(addNode));
  const records = { [SERVICE_NAME]: NODES.map(probeAddress) };
  const dns = await startDnsServer(records);
  const redis = await startRedis({ args: ['--port', '6379', '--protected-mode', 'no'] });
  const runs = new Map();
  const sent = { total: 0, packets: 0, bytes: 0 };
  let nextPort = 20_000;

  const ARGUMENTS = {
    probe: (node) => [
      ...['-i', 'tap', '--zmq', 'tcp://*:5556', '--probe-name', `node-${node}`],
      ...['--zmq-secret-key', PROBE_KEY, '--zmq-collector-key', publicKeyOf(COLLECTOR_KEY)],
    ],
    collector: (index) => [
      ...['-i', `nodes@dns://${SERVICE_NAME}:5556`, '--collector-name', `collector-${index}`],
      ...['-r', redisAddress(index), '--dns-server', dns.address, '--discovery-interval', 1, '--takeover-after', 3],
      ...['--zmq-secret-key', COLLECTOR_KEY, '--zmq-allowed-keys', publicKeyOf(PROBE_KEY)],
    ],
    historian: () => ['-r', redis.path],
    api: (index) => ['-r', redis.path, '-w', `127.0.0.1:${3000 + index}`],
  };

  return {
    records,
    /** The flows, packets and bytes of all rounds so far, named as history names its sums. */
    sent,
    apis: [0, 1].map((index) => apiClient(`http://127.0.0.1:${3000 + index}`)),
    start(service, index = 0) {
      const args = [service, '-s', '-F', '-n', 2, '-d', join(dir, service), ...ARGUMENTS[service](index)];
      const prefix = service === 'probe' ? nodes[index].prefix : [];
      runs.set(service + index, startWiretop(args, { prefix, env: { WIRETOP_ADMIN_PASSWORD: ADMIN_PASSWORD } }));
    },
    kill: (service, index = 0, signal = 'SIGKILL') => runs.get(service + index).stop(signal),
    /** A round of new connections past each of the nodes. Those that close reach history within seconds. */
    async send(past = NODES, { closes = true } = {}) {
      for (const node of past) {
        const ports = Array.from({ length: FLOWS_PER_ROUND }, () => nextPort++);
        const frames = ports.flatMap((port) => connection(`10.9.1.${node + 1}`, port, closes));
        const file = join(dir, 'round.pcap');
        writeFileSync(file, pcapFile(frames.map((frame) => [START, frame])));
        const { packets, bytes } = await replay(`feed${node}`, file);
        sent.total += ports.length;
        sent.packets += packets;
        sent.bytes += bytes;
      }
    },
    /** Drops all packets to and from the addresses. Returns what mends the links. */
    cut(...addresses) {
      const rules = `ip saddr { ${addresses} } drop; ip daddr { ${addresses} } drop;`;
      const chains = ['input', 'output'].map(
        (hook) => `chain ${hook} { type filter hook ${hook} priority 0; ${rules} }`,
      );
      execFileSync('nft', [`table ip cut {\n${chains.join('\n')}\n}`]);
      return () => execFileSync('nft', ['delete table ip cut']);
    },
    async stop() {
      await Promise.all([...runs.values()].map((run) => run.stop('SIGKILL')));
      for (const { holder } of nodes) holder.kill();
      await Promise.all([redis.stop('SIGKILL'), dns.stop()]);
    },
  };
}
