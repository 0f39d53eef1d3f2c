// Vendors' controller protocols: Omron FINS (manual W342), Beckhoff AMS/ADS, Saia Ether-S-Bus and Ether-S-IO,
// and GE's Ethernet Global Data.
import type { Payload } from '../payload.js';
import { TCP, UDP, type Signature } from '../signature.js';

const AMS_TCP_BYTES = 6;
const AMS_BYTES = 32;

/** The AMS/TCP length covers the AMS header and the data, whose length that header repeats. */
function isAds(p: Payload): boolean {
  const command = p.le16(AMS_TCP_BYTES + 16);
  return command >= 1 && command <= 9 && p.le32(2) === AMS_BYTES + p.le32(AMS_TCP_BYTES + 20);
}

/** Length, version, protocol type, sequence, then request, response or acknowledgement. */
function isSBus(p: Payload): boolean {
  return p.be32(0) === p.length && p.within(4, 0, 2) && p.within(5, 0, 1) && p.within(8, 0, 2);
}

export const controllers: Signature[] = [
  { l7: 'FINS', over: TCP, text: ['FINS\0\0'], test: (p) => p.be32(4) >= 8 && p.be32(8) >= 0 && p.be32(8) <= 6 },
  // Control field, a reserved byte and the gateway count.
  { l7: 'FINS', over: UDP, ports: [9600], bytes: ['80 00 0?', '81 00 0?', 'c0 00 0?', 'c1 00 0?'], min: 12 },
  { l7: 'BeckhoffADS', over: TCP, bytes: ['00 00 ?? ?? 00 00'], min: AMS_TCP_BYTES + AMS_BYTES, test: isAds },
  { l7: 'Ether-S-Bus', over: UDP, ports: [5050], bytes: ['00 00'], min: 11, test: isSBus },
  { l7: 'EtherSIO', over: UDP, text: ['ESIO\0'], min: 12 },
  // Data production, version 1.
  { l7: 'EthernetGlobalData', over: UDP, ports: [18246], bytes: ['0d 01'], min: 32 },
];
