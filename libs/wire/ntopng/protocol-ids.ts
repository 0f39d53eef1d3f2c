import { LRUCache } from 'lru-cache';
import { UNKNOWN_PROTOCOL } from '../../flow/record.js';

// The numbers that field 57590 gives to common protocols and services. Others travel by name, in field 57591.
// prettier-ignore
const IDS = new Map(Object.entries({
  // Infrastructure
  BGP: 13, DHCP: 18, DHCPV6: 103, DNS: 5, DoH_DoT: 196, GRE: 80, ICMP: 81, ICMPV6: 102, IGMP: 82, Kerberos: 111,
  LDAP: 112, LLMNR: 154, MDNS: 8, NetBIOS: 10, NetFlow: 128, NTP: 9, OSPF: 85, Radius: 146, SCTP: 84, sFlow: 129,
  SNMP: 14, SSDP: 12, STUN: 78, Syslog: 17, VRRP: 73,
  // Web and mail
  DTLS: 30, HTTP: 7, HTTP_Connect: 130, HTTP_Proxy: 131, IMAP: 4, IMAPS: 51, OCSP: 63, POP3: 2, POPS: 23, QUIC: 188,
  SMTP: 3, SMTPS: 29, SOCKS: 172, TLS: 91, WebSocket: 251,
  // Files and databases
  AFP: 97, BitTorrent: 37, eDonkey: 36, FTP_CONTROL: 1, FTP_DATA: 175, Git: 226, Gnutella: 35, IPP: 6, Memcached: 40,
  MongoDB: 60, 'MsSQL-TDS': 114, MySQL: 20, NFS: 11, Oracle: 167, PostgreSQL: 19, RSYNC: 166, SMBv1: 16, SMBv23: 41,
  TFTP: 96,
  // Remote access, tunnels and messaging
  AMQP: 192, Citrix: 132, COAP: 27, DCERPC: 127, IPSec: 79, IRC: 65, Jabber: 67, Modbus: 44, MQTT: 222, OpenVPN: 159,
  PPTP: 115, RDP: 88, SSH: 92, TeamViewer: 148, Telnet: 77, Tor: 163, VNC: 89, WireGuard: 206,
  // Voice and video
  H323: 158, RTCP: 165, RTMP: 174, RTP: 87, RTSP: 50, SIP: 100, Skype_Teams: 125, Viber: 144, Webex: 141, Zoom: 189,
  // Services
  Amazon: 178, AmazonAWS: 265, Apple: 140, AppleiCloud: 143, AppleiTunes: 145, Cloudflare: 220, Dropbox: 121,
  Facebook: 119, Github: 203, GMail: 122, Google: 126, GoogleMaps: 123, Instagram: 211, LinkedIn: 233, Microsoft: 212,
  Microsoft365: 219, NetFlix: 133, Slack: 118, Spotify: 156, Steam: 74, Telegram: 185, TikTok: 49, Twitch: 195,
  Twitter: 120, WhatsApp: 142, Wikipedia: 176, WindowsUpdate: 147, Yahoo: 70, YouTube: 124,
}));
const NAMES = new Map([...IDS].map(([name, id]) => [id, name]));

export interface Verdict {
  l7: string;
  app: string | null;
}

/** nDPI's id for the service, or else for the protocol; 0 if neither has one here. */
export function protocolIdOf({ l7, app }: Verdict): number {
  return IDS.get(app ?? l7) ?? IDS.get(l7) ?? 0;
}

/** Field 57590 as later versions write it: `91.133`, or one id. */
export function protocolIdsOf(verdict: Verdict): string {
  const [l7, app] = [IDS.get(verdict.l7), IDS.get(verdict.app ?? '')];
  return l7 && app ? `${l7}.${app}` : String(protocolIdOf(verdict));
}

/** `TLS.NetFlix`, or `TLS` alone. */
export function protocolNameOf({ l7, app }: Verdict): string {
  return app === null ? l7 : `${l7}.${app}`;
}

const UNKNOWN: Verdict = { l7: UNKNOWN_PROTOCOL, app: null };
const MAX_ID_LENGTH = '65535.65535'.length;
const MAX_KNOWN_VERDICTS = 4096;

function verdictOf([l7, app]: string[]): Verdict {
  return { l7: l7 || UNKNOWN_PROTOCOL, app: app && app !== l7 ? app : null };
}

function namesOfIds(text: string): string[] {
  const ids = text.split('.', 2).map(Number);
  return ids.filter((id) => Number.isInteger(id) && id > 0 && id <= 0xffff).map((id) => NAMES.get(id) ?? `nDPI-${id}`);
}

const byName = new LRUCache<string, Verdict>({ max: MAX_KNOWN_VERDICTS });
const byId = new LRUCache<string | number, Verdict>({ max: MAX_KNOWN_VERDICTS });

/** Reads field 57591 if it is there, else 57590, which is `ID` or `PROTOCOL_ID.SERVICE_ID`. The result is shared. */
export function readVerdict(name: string | undefined, id: unknown): Readonly<Verdict> {
  if (name !== undefined) {
    if (!byName.has(name)) byName.set(name, verdictOf(name.split(/\.(.*)/s)));
    return byName.get(name) as Verdict;
  }
  if (typeof id !== 'number' && (typeof id !== 'string' || id.length > MAX_ID_LENGTH)) return UNKNOWN;
  if (!byId.has(id)) byId.set(id, verdictOf(namesOfIds(String(id))));
  return byId.get(id) as Verdict;
}
