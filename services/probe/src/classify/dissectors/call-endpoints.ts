import type { PacketView } from '../classifier.js';
import { mixHash } from './bytes.js';

const ENTRIES = 4096;
const LIFETIME_SECONDS = 60;
/** Lower ports are servers', which many products share; a caller's own port is drawn above them. */
const FIRST_CALLER_PORT = 1024;
const SHARED_PORTS = [3478, 3479, 3480, 3481, 5349, 19302];

/**
 * The sockets that lately took part in a named call. A caller tries its relays and its peer from one socket
 * (RFC 8445), and only the talk with the relays names the product, so the other flows take their name from here.
 */
export class CallEndpoints {
  private readonly keys = new Int32Array(ENTRIES);
  private readonly times = new Float64Array(ENTRIES);
  private readonly apps = new Array<string | null>(ENTRIES).fill(null);

  remember(packet: PacketView, app: string): void {
    this.store(keyOf(packet, packet.sourceAt, packet.sourcePort), packet.time, app);
    this.store(keyOf(packet, packet.destinationAt, packet.destinationPort), packet.time, app);
  }

  recall(packet: PacketView): string | null {
    return (
      this.find(keyOf(packet, packet.sourceAt, packet.sourcePort), packet.time) ??
      this.find(keyOf(packet, packet.destinationAt, packet.destinationPort), packet.time)
    );
  }

  private store(key: number, time: number, app: string): void {
    if (key === 0) return;
    const entry = (key >>> 16) % ENTRIES;
    this.keys[entry] = key;
    this.times[entry] = time;
    this.apps[entry] = app;
  }

  private find(key: number, time: number): string | null {
    const entry = (key >>> 16) % ENTRIES;
    return this.keys[entry] === key && Math.abs(time - this.times[entry]) <= LIFETIME_SECONDS ? this.apps[entry] : null;
  }
}

/** 0 for a socket that is not a caller's. */
function keyOf({ data, ipVersion, proto }: PacketView, at: number, port: number): number {
  if (port < FIRST_CALLER_PORT || SHARED_PORTS.includes(port)) return 0;
  let key = mixHash(proto, port);
  for (const end = at + (ipVersion === 6 ? 16 : 4); at < end; at++) key = mixHash(key, data[at]);
  return mixHash(key, key >>> 16);
}
