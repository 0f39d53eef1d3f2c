// Guesses of a host's operating system from what it says about itself. Names carry no version, so that they group well.
import type { Flow } from './flow.js';
import type { Host } from './host.js';

type Signs = [pattern: RegExp, os: string][];

/** The first match wins: Android's agents also say Linux, and iOS's say Mac OS X. */
const USER_AGENTS: Signs = [
  [/Windows Phone/, 'Windows Phone'],
  [/Xbox/, 'Xbox'],
  [/PlayStation/i, 'PlayStation'],
  [/Android|Dalvik\//, 'Android'],
  [/iPhone|iPad|iPod|\biOS\b/, 'iOS'],
  [/Apple ?TV|tvOS/, 'tvOS'],
  [/\bCrOS\b/, 'ChromeOS'],
  [/Tizen/, 'Tizen'],
  [/Web[0O]S/i, 'webOS'],
  [/Windows|Microsoft[- ](?:CryptoAPI|NCSI|Delivery|BITS)|WinHttp/, 'Windows'],
  [/Macintosh|Mac ?OS/i, 'macOS'],
  [/FreeBSD/, 'FreeBSD'],
  [/OpenBSD/, 'OpenBSD'],
  [/Linux|Ubuntu|Debian|Fedora/i, 'Linux'],
];

const DHCP_VENDORS: Signs = [
  [/XBOX/i, 'Xbox'],
  [/^MSFT/, 'Windows'],
  [/android/i, 'Android'],
  [/FreeBSD/, 'FreeBSD'],
  [/^udhcp|Linux/, 'Linux'],
];

const SSH_BANNERS: Signs = [
  [/Windows/, 'Windows'],
  [/FreeBSD/, 'FreeBSD'],
  [/Ubuntu|Debian|Raspbian/, 'Linux'],
  [/Cisco/, 'Cisco IOS'],
  [/ROSSSH/, 'RouterOS'],
];

/** Servers that one system contacts by itself. */
const HOME_SERVERS = new Map([
  ['www.msftconnecttest.com', 'Windows'],
  ['www.msftncsi.com', 'Windows'],
  ['ctldl.windowsupdate.com', 'Windows'],
  ['swscan.apple.com', 'macOS'],
  ['connectivitycheck.android.com', 'Android'],
  ['connectivity-check.ubuntu.com', 'Linux'],
  ['security.ubuntu.com', 'Linux'],
  ['deb.debian.org', 'Linux'],
]);

const MAX_REMEMBERED_AGENTS = 1024;
const agents = new Map<string, string | null>();

const firstSign = (signs: Signs, text: string): string | null => signs.find(([sign]) => sign.test(text))?.[1] ?? null;

export function osOfUserAgent(agent: string): string | null {
  let os = agents.get(agent);
  if (os === undefined) {
    if (agents.size >= MAX_REMEMBERED_AGENTS) agents.clear();
    agents.set(agent, (os = firstSign(USER_AGENTS, agent)));
  }
  return os;
}

export const osOfDhcpVendor = (vendorClass: string): string | null => firstSign(DHCP_VENDORS, vendorClass);

/** Any program may claim any system, so a hint replaces an earlier one only if its source is more telling. */
export const OsEvidence = { NONE: 0, SERVER_NAME: 1, USER_AGENT: 2, SYSTEM_SERVICE: 3 } as const;

export function hintOs(host: Host, os: string | null | undefined, evidence: number): void {
  if (!os || evidence <= host.osEvidence) return;
  host.os = os;
  host.osEvidence = evidence;
}

export function hintFromServerName({ client }: Flow, name: string): void {
  if (client.host.os === null) hintOs(client.host, HOME_SERVERS.get(name), OsEvidence.SERVER_NAME);
}

export function hintFromDetails({ client, server, details }: Flow): void {
  const { http, ssh } = details ?? {};
  // A proxy passes on the agents of its clients.
  if (http?.userAgent && !http.forwardedFor) hintOs(client.host, osOfUserAgent(http.userAgent), OsEvidence.USER_AGENT);
  if (ssh?.client) hintOs(client.host, firstSign(SSH_BANNERS, ssh.client), OsEvidence.SYSTEM_SERVICE);
  if (ssh?.server) hintOs(server.host, firstSign(SSH_BANNERS, ssh.server), OsEvidence.SYSTEM_SERVICE);
}
