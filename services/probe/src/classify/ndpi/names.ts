// libndpi 4.2's words in the spelling of today's nDPI, and the dissectors that stay off.
import { Risk } from '../risks.js';

const RENAMED = new Map([
  ['Collectd', 'collectd'],
  ['CSGO', 'Source_Engine'],
  ['DCE_RPC', 'DCERPC'],
  ['GoogleHangoutDuo', 'GoogleCall'],
  ['HalfLife2', 'Source_Engine'],
  ['IPsec', 'IPSec'],
  ['Messenger', 'FacebookMessenger'],
  ['Redis', 'RESP'],
  ['s7comm', 'S7Comm'],
  ['SkypeCall', 'Skype_TeamsCall'],
  ['Z39.50', 'Z3950'],
]);

/** wiretop's own dissectors have already turned these down, and they are among the library's largest parsers. */
const COVERED = 'DNS MDNS LLMNR HTTP TLS DTLS QUIC DHCP SSDP SSH STUN RTP RTCP WireGuard';
/** Networks that have shut down, and dissectors that go by a port or a few loose bytes alone. */
const UNRELIABLE = `Aimini AppleJuice Ayiya Direct_Download_Link FastTrack Fiesta Florensia Kontiki OpenFT PPStream Sopcast
  Stealthnet Thunder TVUplayer VHUA TargusDataspeed Skype_Teams SkypeCall`;
/** These take other traffic for their own, and a stricter signature stands in for each. */
const LOOSE = 'Cassandra OpenVPN RDP s7comm sFlow';
const TURNED_OFF = new Set(`${COVERED} ${UNRELIABLE} ${LOOSE}`.split(/\s+/));

/**
 * By bit of `ndpi_risk_enum`. The rest concern protocols that are turned off, or addresses,
 * which the library is not shown.
 */
export const RISK_BY_BIT: readonly (readonly [bit: number, risk: string])[] = [
  [4, 'Binary App Transfer'],
  [5, 'Known Proto on Non Std Port'],
  [17, 'Malformed Packet'],
  [20, Risk.INSECURE_SMB],
  [22, 'Unsafe Protocol'],
  [30, 'Desktop/File Sharing'],
  [36, Risk.CLEAR_TEXT_CREDENTIALS],
  [40, 'Possible Exploit Attempt'],
];

export function currentName(name: string): string {
  return RENAMED.get(name) ?? name;
}

export function isWanted(name: string): boolean {
  return !TURNED_OFF.has(name);
}
