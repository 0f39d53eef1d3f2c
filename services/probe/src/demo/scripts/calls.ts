// Steady streams of datagrams: meetings, telephone calls and the VPN.
import { formatAddress } from '../../../../../libs/net/ip.js';
import { remote, type Agent } from '../agent.js';
import type { Network } from '../network.js';
import { stunBinding, wireguardHandshake } from '../packets/applications.js';
import { headerBlock, hex, join, zeros } from '../packets/bytes.js';
import { socket, type Socket } from '../packets/frames.js';
import { HOME_WORKER, MEETINGS, TELEPHONY } from '../sites.js';
import type { Script } from '../timeline.js';

interface Codec {
  payloadType: number;
  clockRate: number;
  packetsPerSecond: number;
  /** The range of packet sizes, RTP header included. */
  sizes: [low: number, high: number];
}

const VIDEO: Codec = { payloadType: 96, clockRate: 90_000, packetsPerSecond: 90, sizes: [600, 1200] };
const G711: Codec = { payloadType: 8, clockRate: 8000, packetsPerSecond: 50, sizes: [172, 172] };

/** RFC 3550, section 5.1. */
function* rtp(network: Network, from: Socket, to: Socket, codec: Codec, seconds: number): Script {
  const header = join([0x80, codec.payloadType], zeros(6), network.random.bytes(4));
  for (let count = 1; count < seconds * codec.packetsPerSecond; count++) {
    header.writeUInt16BE(count & 0xffff, 2);
    header.writeUInt32BE(Math.floor((count * codec.clockRate) / codec.packetsPerSecond), 4);
    network.udp(from, to, header, network.random.integer(codec.sizes[0], codec.sizes[1]));
    yield 1 / codec.packetsPerSecond;
  }
}

function* talk(network: Network, client: Socket, server: Socket, codec: Codec, seconds: number): Script {
  network.timeline.start(rtp(network, server, client, codec, seconds), 0.004);
  yield* rtp(network, client, server, codec, seconds);
}

export function* meet(agent: Agent): Script {
  const { network, random } = agent;
  const { web, relay, port } = random.pick(MEETINGS);
  const signalling = yield* agent.connectSecurely(web);
  yield* agent.exchange(signalling, 3000, 180e3);
  const { client, server, rtt } = yield* agent.route(relay, port);
  for (let check = 0; check < 2; check++) {
    const transaction = random.bytes(12);
    network.udp(client, server, stunBinding(transaction));
    yield rtt;
    network.udp(server, client, stunBinding(transaction, client));
    yield 0.05;
  }
  yield* signalling.close();
  yield* talk(network, client, server, VIDEO, random.between(120, 600));
}

export function* telephone(agent: Agent): Script {
  const { network, random, device } = agent;
  const { server, rtt } = yield* agent.route(TELEPHONY, 5060);
  const client = socket(device.v4, 5060);
  const callee = `sip:${random.integer(200, 300)}@${TELEPHONY.host}`;
  const dialog = [
    `Via: SIP/2.0/UDP ${formatAddress(client.ip, 0, 4)};branch=z9hG4bK${random.uint32()}`,
    `From: <sip:${device.name}@${TELEPHONY.host}>;tag=${random.uint32()}`,
    `To: <${callee}>`,
    `Call-ID: ${random.uint32()}`,
    'Content-Length: 0',
  ];
  function* request(method: string, sequence: number): Script {
    network.udp(client, server, headerBlock(`${method} ${callee} SIP/2.0`, ...dialog, `CSeq: ${sequence} ${method}`));
    yield rtt;
    network.udp(server, client, headerBlock('SIP/2.0 200 OK', ...dialog, `CSeq: ${sequence} ${method}`));
  }
  yield* request('INVITE', 1);
  const media = socket(server, 2 * random.integer(8200, 10_000));
  yield* talk(network, socket(client, 2 * random.integer(25_000, 26_000)), media, G711, random.between(30, 200));
  yield* request('BYE', 2);
}

/** Someone at home uses the WireGuard server on the agent's device. */
export function* serveVpn({ network, random, device }: Agent): Script {
  const [client, server] = [network.ephemeral(remote(HOME_WORKER.v4)), socket(device.v4, 51_820)];
  const [clientIndex, serverIndex] = [random.bytes(4), random.bytes(4)];
  network.udp(client, server, wireguardHandshake(random, clientIndex));
  yield 0.001;
  network.udp(server, client, wireguardHandshake(random, serverIndex, clientIndex));
  const [up, down] = [serverIndex, clientIndex].map((receiver) => join(hex('04000000'), receiver, zeros(8)));
  for (let counter = 0, packets = random.integer(2000, 8000); counter < packets; counter++) {
    yield random.wait(0.04);
    for (const header of [up, down]) header.writeUInt32LE(counter, 8);
    network.udp(client, server, up, 96);
    network.udp(server, client, down, 16 * random.integer(6, 88));
  }
}
