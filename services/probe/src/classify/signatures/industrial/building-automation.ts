// BACnet/IP and BACnet/IPv6 (ASHRAE 135, annexes J and U); KNXnet/IP (ISO 22510).
import type { Payload } from '../payload.js';
import { portRange, TCP, UDP, type Signature } from '../signature.js';

function fillsBvlc(p: Payload): boolean {
  return p.be16(2) === p.length;
}

function fitsKnx(p: Payload): boolean {
  const end = p.be16(4);
  return p.within(2, 0x02, 0x09) && end >= 8 && (end === p.length || p.be16(end) === 0x0610);
}

export const buildingAutomation: Signature[] = [
  { l7: 'BACnet', over: UDP, ports: portRange(47808, 47823), bytes: ['81 0?', '82 0?'], test: fillsBvlc },
  // Unicast and broadcast carry the network layer's version next.
  { l7: 'BACnet', over: UDP, bytes: ['81 0a ?? ?? 01', '81 0b ?? ?? 01'], test: fillsBvlc },
  { l7: 'KNXnet_IP', over: TCP | UDP, bytes: ['06 10 0?'], test: fitsKnx },
];
