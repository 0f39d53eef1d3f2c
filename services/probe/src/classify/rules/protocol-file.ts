// The file of `-p`, in the syntax of nDPI's protos.txt: `matcher,matcher@Name`, a rule to a line.
import { type Network, parseNetwork } from '../../../../../libs/net/cidr.js';
import { IpProtocol } from '../../../../../libs/net/ip-protocols.js';
import { excerpt } from '../../../../../libs/text/printable.js';
import { badLine, readUserLines, unquote, withoutTrailingComment } from '../../../../../libs/text/user-file.js';

export type Matcher =
  | { kind: 'port'; proto: number; first: number; last: number }
  | { kind: 'host'; text: string }
  /** Port 0 stands for any. */
  | { kind: 'address'; network: Network; port: number };

export interface Rule {
  name: string;
  matchers: Matcher[];
}

const MAX_PORT = 65535;
const MAX_NAME_LENGTH = 64;
/** Rules of later nDPI releases that tune what wiretop does not have. */
const SKIPPED = /^(nbpf|ip_risk_mask|ipv6_risk_mask|host_risk_mask|trusted_issuer_dn)\s*:/i;
const NAME = /^[\p{L}\p{N}][\p{L}\p{M}\p{N} _.+()/&-]*$/u;

/** What is wrong with one line; the reader adds the file and the line's number. */
class BadRule extends Error {}

function quoted(text: string): string {
  return `"${excerpt(text)}"`;
}

function parsePort(text: string): number {
  const port = /^\d{1,5}$/.test(text.trim()) ? Number(text) : 0;
  if (port < 1 || port > MAX_PORT) throw new BadRule(`${quoted(text)} is not a port. Use 1 to ${MAX_PORT}.`);
  return port;
}

function parsePorts(proto: number, value: string): Matcher {
  const range = /^([^-–]+)[-–](.+)$/.exec(value);
  const first = parsePort(range ? range[1] : value);
  const last = range ? parsePort(range[2]) : first;
  if (first > last) throw new BadRule(`the range ${first}-${last} is empty. Put the lower port first.`);
  return { kind: 'port', proto, first, last };
}

function parseHost(value: string): Matcher {
  // A rule matches any part of a name, so a leading star adds nothing.
  const text = unquote(value).trim().toLowerCase().replace(/^\*/, '');
  if (/^[a-z0-9_.:-]+$/.test(text)) return { kind: 'host', text };
  throw new BadRule(`${quoted(value)} is not part of a host name. Write it as host:"example.org", in ASCII.`);
}

function parseAddressMatcher(value: string): Matcher {
  const [, address, prefix = '', port] =
    /^\[([^\]]+)\](\/\d+)?(?::(.*))?$/.exec(value) ?? /^([\d.]+)(\/[\d.]+)?(?::(.*))?$/.exec(value) ?? [];
  const network = parseNetwork(address === undefined ? value : address + prefix);
  if (network) return { kind: 'address', network, port: port === undefined ? 0 : parsePort(port) };
  throw new BadRule(`${quoted(value)} is not an address. Write ip:192.0.2.0/24:443 or ipv6:[2001:db8::]/64.`);
}

function parseMatcher(text: string): Matcher {
  const [, kind = '', value] = /^(\w+)\s*:\s*(.*)$/.exec(text) ?? [];
  switch (kind.toLowerCase()) {
    case 'tcp':
      return parsePorts(IpProtocol.TCP, value);
    case 'udp':
      return parsePorts(IpProtocol.UDP, value);
    case 'host':
      return parseHost(value);
    case 'ip':
    case 'ipv6':
      return parseAddressMatcher(value);
    default:
      throw new BadRule(`${quoted(text)} is not a matcher. Start it with tcp:, udp:, host:, ip: or ipv6:.`);
  }
}

function parseName(text: string): string {
  // Protocols go by name here, so nDPI's fixed id is checked and dropped.
  const [, written, id] = /^(.*?)(?:=\s*(\d+))?$/s.exec(text.trim()) ?? [];
  if (Number(id ?? 0) > MAX_PORT) throw new BadRule(`the id ${quoted(id)} is too large. Use at most ${MAX_PORT}.`);
  const name = unquote(written.trimEnd()).normalize();
  if (NAME.test(name) && name.length <= MAX_NAME_LENGTH) return name;
  throw new BadRule(`${quoted(name)} is not a protocol name. Use up to ${MAX_NAME_LENGTH} letters, digits, _ . or -.`);
}

function parseRule(text: string): Rule {
  const at = text.lastIndexOf('@');
  if (at < 0) throw new BadRule(`${quoted(text)} names no protocol. Write a rule such as tcp:8000@MyApp.`);
  const parts = text.slice(0, at).split(',');
  const matchers = parts.flatMap((part) => (part.trim() === '' ? [] : parseMatcher(part.trim())));
  if (matchers.length === 0) throw new BadRule('nothing stands before the @. Write a rule such as tcp:8000@MyApp.');
  return { name: parseName(text.slice(at + 1)), matchers };
}

export function readProtocolFile(path: string, notice: (message: string) => void): Rule[] {
  const rules: Rule[] = [];
  const skipped = new Set<string>();
  for (const line of readUserLines(path, 'protocol file')) {
    const kind = SKIPPED.exec(line.text)?.[1];
    try {
      if (kind === undefined) rules.push(parseRule(withoutTrailingComment(line.text)));
      else skipped.add(kind.toLowerCase());
    } catch (error) {
      throw error instanceof BadRule ? badLine(path, line, error.message) : error;
    }
  }
  if (skipped.size > 0) notice(`${path}: rules of these kinds have no effect here: ${[...skipped].join(', ')}.`);
  return rules;
}
