// RFC 1006 and ITU-T X.224, and on top of them Siemens S7 communication and MMS (ISO 9506, as IEC 61850-8-1 uses it).
import { berEnd } from '../encodings.js';
import type { Payload } from '../payload.js';
import { TCP, type Signature } from '../signature.js';

/** After the TPKT header and a three-byte data TPDU. */
const USER_DATA = 7;
const DATA_TPDU = '03 00 ?? ?? 02 f0 ?0';
/** The object identifier 1.0.9506.2, which both of MMS's context and syntax names start with. */
const MMS_OID = '\x06\x05\x28\xca\x22\x02';

function fitsTpkt(p: Payload): boolean {
  return p.be16(2) > USER_DATA && p.be16(2) <= p.length;
}

/** The header has 10 bytes, or 12 in an acknowledgement; then come the parameters and the data. */
function isS7(p: Payload): boolean {
  const type = p.u8(USER_DATA + 1);
  const header = type === 2 || type === 3 ? 12 : 10;
  return USER_DATA + header + p.be16(USER_DATA + 6) + p.be16(USER_DATA + 8) === p.be16(2);
}

/** Session "give tokens" and "data", then presentation data that fills the TPKT. */
function isMmsData(p: Payload): boolean {
  return berEnd(p, USER_DATA + 4) === p.be16(2);
}

export const isoOnTcp: Signature[] = [
  { l7: 'S7Comm', over: TCP, bytes: [`${DATA_TPDU} 32 0? 00 00`], min: 17, test: isS7 },
  {
    l7: 'S7CommPlus',
    over: TCP,
    bytes: ['01', '02', '03'].map((version) => `${DATA_TPDU} 72 ${version}`),
    test: fitsTpkt,
  },
  { l7: 'ISO9506-1-MMS', over: TCP, bytes: [`${DATA_TPDU} 0d`, `${DATA_TPDU} 0e`], test: (p) => p.contains(MMS_OID) },
  { l7: 'ISO9506-1-MMS', over: TCP, ports: [102], bytes: [`${DATA_TPDU} 01 00 01 00 61`], test: isMmsData },
];
