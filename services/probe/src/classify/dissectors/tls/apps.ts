// Products that show themselves in a handshake other than by a domain of their own.
import type { Certificate } from './certificate.js';

/** From IANA's registry of ALPN identifiers, and from the products' own. */
const APP_BY_ALPN: [prefix: string, app: string][] = [
  ['dot', 'DoH_DoT'],
  ['doq', 'DoH_DoT'],
  ['anydesk/', 'AnyDesk'],
  ['bep/1.0', 'Syncthing'],
  ['bep-relay', 'Syncthing'],
  ['apns-', 'ApplePush'],
  ['mqtt', 'MQTT'],
  ['xmpp-', 'Jabber'],
  ['postgresql', 'PostgreSQL'],
];

/** For certificates that vendors issue themselves, which carry a product's name instead of a domain. */
const APP_BY_ATTRIBUTE: [attribute: string, app: string][] = [
  ['CN=AnyDesk Client', 'AnyDesk'],
  ['CN=AnyNet ', 'AnyDesk'],
  ['O=Riot Games', 'RiotGames'],
  ['O=Private Internet Access', 'PrivateInternetAccess'],
  ['O=Psiphon', 'Psiphon'],
  ['O=Kakao', 'KakaoTalk'],
  ['O=Sonos', 'Sonos'],
  ['O=NordVPN', 'NordVPN'],
  ['CN=syncthing', 'Syncthing'],
  ['CN=hangouts', 'GoogleCall'],
];

/** Tor's link certificates name two made-up hosts, in base 32. */
const TOR_SUBJECT = /^CN=www\.[a-z2-7]{8,20}\.net$/;
const TOR_ISSUER = /^CN=www\.[a-z2-7]{8,20}\.(?:com|net)$/;

export function appOfAlpn(protocol: string): string | undefined {
  return APP_BY_ALPN.find(([prefix]) => protocol.startsWith(prefix))?.[1];
}

export function appOfCertificate({ subject, issuer }: Certificate): string | undefined {
  if (subject !== issuer && TOR_SUBJECT.test(subject) && TOR_ISSUER.test(issuer)) return 'Tor';
  return APP_BY_ATTRIBUTE.find(([attribute]) => subject.includes(attribute) || issuer.includes(attribute))?.[1];
}
