// PPTP (RFC 2637), tinc's meta protocol, Tailscale's discovery messages, SoftEther's NAT traversal, and Cloudflare
// WARP's variant of WireGuard.
import type { Payload } from '../payload.js';
import { TCP, UDP, type Signature } from '../signature.js';

/** An ID request: "0", the node's name, and protocol version 17. */
function isTincId(p: Payload): boolean {
  const version = p.find(' ', 2);
  return version > 2 && p.isLine() && (p.has(version, ' 17\n') || p.has(version, ' 17.'));
}

/** A SoftEther pack: a count of elements, each named by a string whose length counts a terminator. */
function isSoftEtherPack(p: Payload): boolean {
  return p.u8(7) > 1 && p.printable(8, p.u8(7) - 1) && (p.contains('tran_id') || p.contains('nat_traversal_version'));
}

export const overlays: Signature[] = [
  { l7: 'PPTP', over: TCP, bytes: ['00 ?? 00 01 1a 2b 3c 4d'] },
  { l7: 'TINC', over: TCP, text: ['0 '], test: isTincId },
  // "TS" and a speech balloon in UTF-8, then the sender's key and a nonce.
  { l7: 'Tailscale', over: UDP, bytes: ['54 53 f0 9f 92 ac'], min: 62 },
  { l7: 'Softether', over: UDP, bytes: ['00 00 00 ?? 00 00 00'], min: 24, test: isSoftEtherPack },
  { l7: 'Softether', over: UDP, text: ['IP='], test: (p) => p.contains(',PORT='), role: 'server' },
  // WireGuard's four message types with the two top bits set; each message has a counter or an index next.
  {
    l7: 'CloudflareWarp',
    over: UDP,
    ports: [2408],
    bytes: ['c1', 'c2', 'c4'],
    min: 32,
    test: (p) => p.be32(4) !== p.be32(8),
    confirmations: 4,
  },
];
