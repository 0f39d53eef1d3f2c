// TeamSpeak 3's handshake, Mumble's ping, Discord's voice "IP discovery", Zoom's media framing (Michel et al., IMC 2022)
// and the hello of Agora's SD-RTN.
import { portRange, UDP, type Signature } from '../signature.js';

const ZOOM_PORTS = portRange(8801, 8810);

export const voiceApps: Signature[] = [
  { l7: 'TeamSpeak', over: UDP, text: ['TS3INIT1'] },
  // A request is four zero bytes and an id; the answer has the server's version, the id and three counts.
  {
    l7: 'Mumble',
    over: UDP,
    ports: [64738],
    bytes: ['00 00 00 00', '00 01 0? ??'],
    min: 12,
    test: (p) => p.length === (p.u8(1) === 0 ? 12 : 24) && !p.zeros(4, 8),
  },
  { l7: 'Discord', over: UDP, bytes: ['00 01 00 46', '00 02 00 46'], test: (p) => p.length === 74 && p.be32(4) > 0 },
  // Its keep-alive is a magic and a counter.
  { l7: 'Discord', over: UDP, bytes: ['13 37 ca fe'], min: 8, test: (p) => p.length === 8 },
  {
    l7: 'Zoom',
    over: UDP,
    ports: ZOOM_PORTS,
    bytes: ['01 00 0?', '02 00 0?', '03 00 00', '04 00 00', '05 0?'],
    min: 8,
    confirmations: 2,
  },
  {
    l7: 'SD-RTN',
    over: UDP,
    bytes: ['?? ?? ?? ?? 00 00 21 00'],
    test: (p) => p.has(13, 'SNI\0') && p.contains('.agora.io'),
    role: 'client',
  },
];
