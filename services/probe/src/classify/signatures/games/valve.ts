// Valve's developer wiki ("Server queries"), Steam's client and discovery protocols as SteamKit describes them, and
// the ping of the Steam Datagram Relay (GameNetworkingSockets).
import { TCP, UDP, type Signature } from '../signature.js';

const CONNECTIONLESS = '\xff\xff\xff\xff';

export const valve: Signature[] = [
  { l7: 'Source_Engine', over: UDP, text: [`${CONNECTIONLESS}TSource Engine Query\0`], role: 'client' },
  // Server information, a challenge, and the queries for players and rules.
  {
    l7: 'Source_Engine',
    over: UDP,
    ports: [27015],
    text: ['I', 'A', 'U', 'V'].map((type) => CONNECTIONLESS + type),
    min: 9,
  },
  { l7: 'Steam', over: UDP, bytes: ['ff ff ff ff 21 4c 5f a0'] },
  { l7: 'Steam', over: UDP, text: ['VS01'], min: 36 },
  { l7: 'Steam', over: TCP, bytes: ['?? ?? ?? 00 56 54 30 31'] },
  { l7: 'SteamDatagramRelay', over: UDP, bytes: ['01 ?? 73 64 70 69 6e 67'], role: 'client' },
];
