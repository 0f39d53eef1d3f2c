// SMB 1 ([MS-CIFS]) and SMB 2 and 3 ([MS-SMB2]) behind a four-byte NetBIOS session header.
import { TCP, type Signature } from '../signature.js';

const session = (protocolId: string): string => `00 ?? ?? ?? ${protocolId} 53 4d 42`;

export const smb: Signature[] = [
  // A client that offers both opens with an SMB 1 negotiation, and the server's answer decides.
  { l7: 'NetBIOS', app: 'SMBv1', over: TCP, bytes: [session('ff')], min: 36, test: (p) => !p.contains('\x02SMB 2.') },
  // Plain, encrypted and compressed.
  { l7: 'NetBIOS', app: 'SMBv23', over: TCP, bytes: ['fe', 'fd', 'fc'].map(session), min: 20 },
];
