// Protocols with no published description. Each rule is a constant marker with a length field that agrees, inferred
// from public captures, and so may miss other versions.
import { TCP, UDP, type Signature } from '../signature.js';

export const unpublished: Signature[] = [
  // A magic and the body's length; the header may travel in a segment of its own.
  {
    l7: 'AliCloud',
    over: TCP,
    bytes: ['ce fa be ba ?? ?? 00 00'],
    test: (p) => p.length === 8 || 8 + p.le32(4) === p.length,
  },
  { l7: 'ZUG', over: UDP, text: ['\0zUG'], min: 10, test: (p) => 12 + p.be16(8) === p.length },
];
