import { LAN_RTT, QuicConnection, TcpConnection, type Connection } from './connections.js';
import { ROUTER, type Device } from './devices.js';
import type { Network } from './network.js';
import { socket, station, type Socket, type Station } from './packets/frames.js';
import { dnsAnswer, dnsQuery } from './packets/names.js';
import type { Random } from './random.js';
import type { Site } from './sites.js';
import type { Script } from './timeline.js';

const DNS_CACHE_SECONDS = 120;
const REMOTE_TTL = 55;
const ROUTER_MAC = Buffer.from(ROUTER.v4.mac).toString('hex');

export interface Route {
  client: Socket;
  server: Socket;
  rtt: number;
}

/** A host beyond the router. */
export function remote(ip: string): Station {
  return station(ROUTER_MAC, ip, REMOTE_TTL);
}

export function officeName(device: Device): string {
  return `${device.name}.office.example`;
}

/** A device at work: it looks names up and opens connections. */
export class Agent {
  readonly random: Random;
  /** When each answer runs out. The names come from fixed lists. */
  private readonly resolved = new Map<string, number>();

  constructor(
    readonly network: Network,
    readonly device: Device,
  ) {
    this.random = network.random;
  }

  /** Asks the router, unless the answer is still fresh. */
  *resolve(name: string, address: Uint8Array | null): Script {
    const { network, random } = this;
    const { now } = network.timeline;
    if (now < (this.resolved.get(name) ?? 0)) return;
    this.resolved.set(name, now + DNS_CACHE_SECONDS);
    const [client, server] = [network.ephemeral(this.device.v4), socket(ROUTER.v4, 53)];
    const id = random.integer(1, 0x10000);
    network.udp(client, server, dnsQuery(id, name, address?.length === 16));
    yield random.between(0.001, 0.03);
    network.udp(server, client, dnsAnswer(id, name, address));
    yield LAN_RTT;
  }

  /** Finds a site or a neighbour. A site is reached over IPv6 where both ends have it. */
  *route(to: Site | Device, port: number): Script<Route> {
    const { v4, v6 } = this.device;
    const [own, peer] = 'role' in to ? [v4, to.v4] : v6 && to.v6 ? [v6, remote(to.v6)] : [v4, remote(to.v4)];
    yield* this.resolve('role' in to ? officeName(to) : to.host, peer.ip);
    return { client: this.network.ephemeral(own), server: socket(peer, port), rtt: 'role' in to ? LAN_RTT : to.rtt };
  }

  *connect(to: Site | Device, port: number): Script<TcpConnection> {
    const { client, server, rtt } = yield* this.route(to, port);
    const connection = new TcpConnection(this.network, client, server, rtt);
    yield* connection.open();
    return connection;
  }

  /** HTTPS: over QUIC for the most part where the site offers it, else over TLS. */
  *connectSecurely(site: Site): Script<Connection> {
    if (site.quic && this.random.chance(0.8)) {
      const { client, server, rtt } = yield* this.route(site, 443);
      const connection = new QuicConnection(this.network, client, server, rtt);
      yield* connection.open(site.host);
      return connection;
    }
    const connection = yield* this.connect(site, 443);
    yield* connection.startTls(site.host, ['h2', 'http/1.1']);
    return connection;
  }

  /** A request of `up` bytes, and an answer of `down` bytes. */
  *exchange(connection: Connection, up: number, down: number): Script {
    const rate = this.random.size(300e3, 2e6);
    yield* connection.transfer('client', up, rate);
    yield* connection.transfer('server', down, rate);
  }
}
