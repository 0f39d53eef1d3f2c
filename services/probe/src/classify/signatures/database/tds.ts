// [MS-TDS] 2.2.3.1: type, status, length, process id, packet number and a window of 0.
import type { Payload } from '../payload.js';
import { TCP, type Signature } from '../signature.js';

/** SQL batch, old login, RPC, result, attention, bulk load, transaction manager, login, SSPI, pre-login. */
const TYPES = ['01', '02', '03', '04', '06', '07', '0e', '10', '11', '12'];

function fills(p: Payload): boolean {
  return p.be16(2) === p.length;
}

export const tds: Signature[] = [
  {
    l7: 'MsSQL-TDS',
    over: TCP,
    ports: [1433],
    bytes: TYPES.map((type) => `${type} 0? ?? ?? ?? ?? ?? 00`),
    test: (p) => p.be16(2) >= 8 && (fills(p) || (p.u8(1) <= 1 && p.be16(2) % 512 === 0)),
  },
  // Pre-login opens with the version option, which has six bytes.
  { l7: 'MsSQL-TDS', over: TCP, bytes: ['12 01 ?? ?? 00 00 0? 00 00 00 ?? 00 06'], test: fills, role: 'client' },
  {
    l7: 'MsSQL-TDS',
    over: TCP,
    bytes: ['01', '03', '04'].map((type) => `${type} 01 ?? ?? ?? ?? 01 00`),
    min: 12,
    test: fills,
    confirmations: 2,
  },
];
