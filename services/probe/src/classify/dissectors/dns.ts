// DNS (RFC 1035), and mDNS (RFC 6762) and LLMNR (RFC 4795), which share its messages.
import type { DnsDetails } from '../../../../../libs/flow/details.js';
import { uint16 } from '../../../../../libs/net/integers.js';
import { IpProtocol } from '../../../../../libs/net/ip-protocols.js';
import { formatAddress } from '../../../../../libs/net/ip.js';
import type { PacketView } from '../classifier.js';
import { Findings } from '../findings.js';
import { Memo } from '../memo.js';
import { readName, skipName } from './dns-name.js';
import { addressOfReverseName } from './reverse-name.js';
import { CHANGED, MORE, SENDER_IS_CLIENT, SENDER_IS_SERVER, type Session, usesPort } from './session.js';

const Port = { DNS: 53, MDNS: 5353, LLMNR: 5355 } as const;
const Header = { FLAGS: 2, QUESTIONS: 4, ANSWERS: 6, AUTHORITIES: 8, ADDITIONALS: 10, SIZE: 12 } as const;
const Type = { A: 1, NS: 2, CNAME: 5, PTR: 12, MX: 15, AAAA: 28, SRV: 33 } as const;
const RESPONSE_FLAG = 0x8000;
const RESPONSE_CODE_MASK = 0x000f;
/** Query, inverse query, status, notify and update, as bits. */
const KNOWN_OPCODES = 0b110111;
const CLASS_INTERNET = 1;
const QUESTION_TAIL = 4;
const RECORD_HEADER = 10;
const TCP_PREFIX = 2;
/** A DNSCrypt client starts by asking its resolver, in plain DNS, for a name that opens like this. */
const DNSCRYPT_CERTIFICATE = '2.dnscrypt-cert.';

/** A resolver may send all its queries from one port, so DNS flows are read for longer than others. */
const MAX_DNS_PACKETS = 200;
const MAX_RECORDS = 256;
const MAX_ANSWERS = 16;
const MAX_QUERY_TYPES = 32;

type Variant = 'DNS' | 'MDNS' | 'LLMNR';
const NAME_SOURCES = { DNS: 'dns', MDNS: 'mdns', LLMNR: 'llmnr' } as const;

/** Most flows hold one query, and an object with numeric keys is large, so they share these until their second. */
const singleQueries = new Memo<number, Record<number, number>>(MAX_QUERY_TYPES);

function recordCount(data: Buffer, start: number): number {
  const answers = uint16(data, start + Header.ANSWERS);
  return answers + uint16(data, start + Header.AUTHORITIES) + uint16(data, start + Header.ADDITIONALS);
}

/** The position after the resource record at `at`, or -1. */
function skipRecord(data: Buffer, at: number, end: number): number {
  at = skipName(data, at, end);
  if (at < 0 || at + RECORD_HEADER > end) return -1;
  at += RECORD_HEADER + uint16(data, at + RECORD_HEADER - 2);
  return at <= end ? at : -1;
}

/** Enough on a port of DNS's own: a sane header and a first entry that parses. */
function isPlausible(data: Buffer, start: number, end: number): boolean {
  if (end - start < Header.SIZE) return false;
  const opcode = (data[start + Header.FLAGS] >> 3) & 0xf;
  const questions = uint16(data, start + Header.QUESTIONS);
  const records = recordCount(data, start);
  if (!((KNOWN_OPCODES >> opcode) & 1) || questions > MAX_RECORDS || records > 4 * MAX_RECORDS) return false;
  if (questions + records === 0) return end - start === Header.SIZE;
  const nameEnd = skipName(data, start + Header.SIZE, end);
  return nameEnd > 0 && nameEnd + QUESTION_TAIL <= end;
}

/** Needed on any other port: one Internet-class question, and records that fill the message exactly. */
function isCertain(data: Buffer, start: number, end: number): boolean {
  if (end - start < Header.SIZE || uint16(data, start + Header.QUESTIONS) !== 1) return false;
  if (!isPlausible(data, start, end)) return false;
  let at = skipName(data, start + Header.SIZE, end) + QUESTION_TAIL;
  if (uint16(data, at - 2) !== CLASS_INTERNET) return false;
  for (let left = recordCount(data, start); left > 0 && at > 0; left--) at = skipRecord(data, at, end);
  return at === end;
}

/** Where the packet's message starts, or -1. Over TCP its length comes first, at times in a segment of its own. */
function messageStart(packet: PacketView, isExpected: boolean): number {
  const { data, payloadStart: start, payloadEnd: end } = packet;
  if (packet.proto !== IpProtocol.TCP) return (isExpected ? isPlausible : isCertain)(data, start, end) ? start : -1;
  const message = start + TCP_PREFIX;
  if (message + Header.SIZE > end) return -1;
  const messageEnd = Math.min(end, message + uint16(data, start));
  if (!isExpected) return isCertain(data, message, messageEnd) ? message : -1;
  if (isCertain(data, start, end)) return start;
  return uint16(data, message + Header.QUESTIONS) === 1 && isPlausible(data, message, messageEnd) ? message : -1;
}

class DnsSession implements Session {
  readonly heldBytes = 0;
  readonly maxPackets = MAX_DNS_PACKETS;
  readonly findings: Findings;
  private readonly dns: DnsDetails = {};
  /** 0 while `dns.queries` is shared. */
  private queryTypes = 0;

  constructor(private readonly variant: Variant) {
    this.findings = new Findings(variant);
    this.findings.details = { dns: this.dns };
  }

  feed(packet: PacketView): number {
    const start = messageStart(packet, true);
    if (start < 0) return MORE;
    const { data, payloadEnd: end } = packet;
    const flags = uint16(data, start + Header.FLAGS);
    const isResponse = (flags & RESPONSE_FLAG) !== 0;
    const records = this.readQuestions(data, start, end, isResponse);
    if (isResponse) {
      this.countReply(flags & RESPONSE_CODE_MASK);
      this.readRecords(data, start, records, end);
    }
    // An mDNS response goes to the group, whose address is the flow's server.
    if (this.variant === 'MDNS') return MORE | CHANGED;
    return MORE | CHANGED | (isResponse ? SENDER_IS_SERVER : SENDER_IS_CLIENT);
  }

  /** Returns where the records start, or -1. */
  private readQuestions(data: Buffer, start: number, end: number, isResponse: boolean): number {
    const count = uint16(data, start + Header.QUESTIONS);
    let at = start + Header.SIZE;
    for (let index = 0; index < count; index++) {
      const nameEnd = skipName(data, at, end);
      if (nameEnd < 0 || nameEnd + QUESTION_TAIL > end) return -1;
      const type = uint16(data, nameEnd);
      if (index === 0) this.setQuestion(readName(data, at, start, end), type);
      if (!isResponse) this.countQuery(type);
      at = nameEnd + QUESTION_TAIL;
    }
    return at;
  }

  private setQuestion(name: string, type: number): void {
    const { dns, findings } = this;
    if (dns.query !== undefined && dns.query !== name) {
      delete dns.answers;
      delete dns.responseCode;
    }
    dns.query = name;
    dns.queryType = type;
    // The first question names the flow, so that its bytes do not wander between applications.
    if (findings.host !== null || name === '') return;
    const isDnscrypt = name.startsWith(DNSCRYPT_CERTIFICATE);
    if (isDnscrypt) findings.setProtocol('DNScrypt');
    if (this.variant === 'DNS' && !isDnscrypt) findings.setHost(name);
    else findings.host = name;
  }

  private countQuery(type: number): void {
    if (this.dns.queries === undefined) {
      this.dns.queries = singleQueries.get(type) ?? singleQueries.set(type, { [type]: 1 });
      return;
    }
    if (this.queryTypes === 0) {
      this.dns.queries = { ...this.dns.queries };
      this.queryTypes = 1;
    }
    const { queries } = this.dns;
    if (queries[type] !== undefined) queries[type]++;
    else if (this.queryTypes++ < MAX_QUERY_TYPES) queries[type] = 1;
  }

  private countReply(code: number): void {
    const { dns } = this;
    dns.responseCode = code;
    if (code === 0) dns.repliesOk = (dns.repliesOk ?? 0) + 1;
    else dns.repliesError = (dns.repliesError ?? 0) + 1;
  }

  private readRecords(data: Buffer, start: number, at: number, end: number): void {
    const answerCount = uint16(data, start + Header.ANSWERS);
    // mDNS responders put their own addresses among the additional records.
    const count = Math.min(MAX_RECORDS, this.variant === 'MDNS' ? recordCount(data, start) : answerCount);
    const answers: string[] = [];
    for (let index = 0; index < count && at > 0; index++) {
      const next = skipRecord(data, at, end);
      const value = next < 0 ? '' : this.readRecord(data, start, at, next);
      if (value !== '' && index < answerCount && answers.length < MAX_ANSWERS) answers.push(value);
      at = next;
    }
    if (answers.length > 0) this.dns.answers = answers;
  }

  /** Returns the record's value as text, or '' for a type that is not shown. */
  private readRecord(data: Buffer, start: number, at: number, end: number): string {
    const fields = skipName(data, at, end);
    const value = fields + RECORD_HEADER;
    const type = uint16(data, fields);
    switch (type) {
      case Type.A:
      case Type.AAAA: {
        if (end - value !== (type === Type.A ? 4 : 16)) return '';
        const ip = formatAddress(data, value, end - value);
        // The name that was asked for says more than the end of a CNAME chain.
        const name = this.variant === 'MDNS' ? readName(data, at, start, end) : (this.dns.query ?? '');
        // Filtering resolvers answer with the unspecified address.
        if (ip !== '0.0.0.0' && ip !== '::') this.findings.learnName(ip, name, NAME_SOURCES[this.variant]);
        return ip;
      }
      case Type.PTR: {
        const name = readName(data, value, start, end);
        const ip = addressOfReverseName(readName(data, at, start, end));
        if (ip !== null) this.findings.learnName(ip, name, NAME_SOURCES[this.variant]);
        return name;
      }
      case Type.NS:
      case Type.CNAME:
        return readName(data, value, start, end);
      case Type.MX:
        return readName(data, value + 2, start, end);
      case Type.SRV:
        return readName(data, value + 6, start, end);
      default:
        return '';
    }
  }
}

export function openDns(packet: PacketView): Session | null {
  let variant: Variant | null = null;
  if (usesPort(packet, Port.DNS)) variant = 'DNS';
  else if (usesPort(packet, Port.MDNS)) variant = 'MDNS';
  else if (usesPort(packet, Port.LLMNR)) variant = 'LLMNR';
  return messageStart(packet, variant !== null) < 0 ? null : new DnsSession(variant ?? 'DNS');
}
