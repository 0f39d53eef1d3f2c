// The agents of Zabbix, Checkmk, Munin and collectd; Kismet's client protocol; RMCP (DMTF ASF 2.0 and IPMI); Meraki's
// management tunnel; the probes of RIPE Atlas.
import type { Payload } from '../payload.js';
import { TCP, UDP, type Signature } from '../signature.js';

/** collectd's parts have a type and a length that counts their header; the host's name is a terminated string. */
function isCollectdHost(p: Payload): boolean {
  const end = p.u8(3);
  return end > 5 && p.printable(4, end - 5) && p.u8(end - 1) === 0 && p.within(end + 1, 1, 9) && p.be16(end + 2) === 12;
}

export const monitoring: Signature[] = [
  { l7: 'Zabbix', over: TCP, bytes: ['5a 42 58 44 0?'] },
  { l7: 'CHECKMK', over: TCP, text: ['<<<check_mk>>>'], role: 'server' },
  { l7: 'Munin', over: TCP, text: ['# munin node at '], role: 'server' },
  { l7: 'collectd', over: UDP, bytes: ['00 00 00'], test: isCollectdHost, role: 'client' },
  // Signed, and encrypted.
  {
    l7: 'collectd',
    over: UDP,
    ports: [25826],
    bytes: ['02 00', '02 10'],
    min: 38,
    test: (p) => p.be16(2) >= 36 && p.be16(2) <= p.length,
    role: 'client',
  },
  { l7: 'Kismet', over: TCP, text: ['*KISMET: '], role: 'server' },
  // Version 1.0, a reserved byte, a sequence number, and the class: ASF or IPMI.
  { l7: 'RMCP', over: UDP, ports: [623, 664], bytes: ['06 00 ?? ?6', '06 00 ?? ?7'] },
  { l7: 'MerakiCloud', over: UDP, ports: [7351], bytes: ['fe f7 28 91'], min: 8, test: (p) => p.be16(6) === p.length },
  { l7: 'RipeAtlas', over: TCP | UDP, text: ['MGLNDD_'], role: 'client' },
];
