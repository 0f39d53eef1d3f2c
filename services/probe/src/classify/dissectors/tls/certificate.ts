// The few fields of an X.509 certificate (RFC 5280, 4.1) that are shown. Node's X509Certificate decodes
// the public key as well, which costs far more than a flow may, and rejects a certificate that is cut off.
import { int32, uint16, uint24 } from '../../../../../../libs/net/integers.js';
import { Memo } from '../../memo.js';
import { isDigit, text } from '../bytes.js';

const Tag = { OID: 0x06, UTC_TIME: 0x17, BMP_STRING: 0x1e, SEQUENCE: 0x30, DNS_NAME: 0x82 } as const;
const VERSION_TAG = 0xa0;
const EXTENSIONS_TAG = 0xa3;
/** Three-byte object identifiers under 2.5, as big-endian numbers. */
const COMMON_NAME = 0x550403;
const SUBJECT_ALT_NAME = 0x551d11;
const ATTRIBUTE_LABELS = new Map([
  [COMMON_NAME, 'CN'],
  [0x550406, 'C'],
  [0x550407, 'L'],
  [0x550408, 'ST'],
  [0x55040a, 'O'],
  [0x55040b, 'OU'],
]);
const MAX_ATTRIBUTES = 8;
const MAX_ATTRIBUTE_BYTES = 128;
export const MAX_CERTIFICATE_NAMES = 16;
const MAX_REMEMBERED = 512;
const KEY_BYTES = 4;

export interface Certificate {
  subject: string;
  issuer: string;
  /** The first DNS names among the alternative names, or else the common name. */
  names: string[];
  /** `names` lacks none of the certificate's. */
  hasAllNames: boolean;
  notBefore: number | undefined;
  notAfter: number | undefined;
  isSelfIssued: boolean;
}

/** A cursor over the DER elements between two positions. An element that is cut off is clipped. */
class Elements {
  tag = 0;
  /** The current element's content. */
  start = 0;
  end: number;

  constructor(
    readonly data: Buffer,
    start: number,
    private readonly limit: number,
  ) {
    this.end = start;
  }

  next(): boolean {
    const { data, limit, end: at } = this;
    this.tag = 0;
    this.start = this.end = limit;
    if (at + 2 > limit) return false;
    const lengthBytes = data[at + 1] & 0x80 ? data[at + 1] & 0x7f : 0;
    if (lengthBytes > 2 || at + 2 + lengthBytes > limit) return false;
    this.tag = data[at];
    this.start = at + 2 + lengthBytes;
    this.end = Math.min(limit, this.start + (lengthBytes === 2 ? uint16(data, at + 2) : data[at + 1 + lengthBytes]));
    return true;
  }

  /** A cursor on the first element inside the current one. */
  inside(): Elements {
    const inner = new Elements(this.data, this.start, this.end);
    inner.next();
    return inner;
  }

  shortOid(): number {
    return this.tag === Tag.OID && this.end - this.start === 3 ? uint24(this.data, this.start) : 0;
  }

  string(): string {
    const { data, start, end } = this;
    if (this.tag !== Tag.BMP_STRING) return text(data, start, end, MAX_ATTRIBUTE_BYTES);
    return new TextDecoder('utf-16be').decode(data.subarray(start, Math.min(end, start + MAX_ATTRIBUTE_BYTES)));
  }
}

/** The attributes of a distinguished name, such as `CN=example.org`. */
function readAttributes(name: Elements): string[] {
  const attributes: string[] = [];
  for (const set = name.inside(); set.tag !== 0 && attributes.length < MAX_ATTRIBUTES; set.next()) {
    const field = set.inside().inside();
    const label = ATTRIBUTE_LABELS.get(field.shortOid());
    if (label !== undefined && field.next()) attributes.push(`${label}=${field.string()}`);
  }
  return attributes;
}

function readTime({ data, tag, start, end }: Elements): number | undefined {
  const at = start + (tag === Tag.UTC_TIME ? 2 : 4);
  if (at + 10 > end) return undefined;
  for (let digit = start; digit < at + 10; digit++) if (!isDigit(data[digit])) return undefined;
  const pair = (index: number): number => (data[at + 2 * index] & 0xf) * 10 + (data[at + 2 * index + 1] & 0xf);
  const century = tag === Tag.UTC_TIME ? (pair(-1) < 50 ? 20 : 19) : pair(-2);
  return Date.UTC(100 * century + pair(-1), pair(0) - 1, pair(1), pair(2), pair(3), pair(4)) / 1000;
}

/** Up to one more than {@link MAX_CERTIFICATE_NAMES}, which shows that there are more. */
function readAltNames(extensions: Elements): string[] {
  const names: string[] = [];
  for (const extension = extensions.inside().inside(); extension.tag !== 0; extension.next()) {
    const field = extension.inside();
    if (field.shortOid() !== SUBJECT_ALT_NAME) continue;
    // The value is the last field, after an optional "critical" flag.
    while (field.tag !== 0 && field.end < extension.end) field.next();
    for (const name = field.inside().inside(); name.tag !== 0 && names.length <= MAX_CERTIFICATE_NAMES; name.next()) {
      if (name.tag === Tag.DNS_NAME) names.push(text(name.data, name.start, name.end).toLowerCase());
    }
    break;
  }
  return names;
}

function readCertificate(data: Buffer, start: number, end: number): Certificate | null {
  const outer = new Elements(data, start, end);
  if (!outer.next() || outer.tag !== Tag.SEQUENCE) return null;
  const field = outer.inside().inside();
  if (field.tag === VERSION_TAG) field.next();
  // From the serial number past the signature algorithm.
  field.next();
  field.next();
  const issuer = readAttributes(field).join(', ');
  const { start: issuerStart, end: issuerEnd } = field;
  field.next();
  const time = field.inside();
  const notBefore = readTime(time);
  time.next();
  const notAfter = readTime(time);
  field.next();
  const attributes = readAttributes(field);
  const isSelfIssued = data.compare(data, issuerStart, issuerEnd, field.start, field.end) === 0;
  if (!field.next()) return null;
  while (field.tag !== 0 && field.tag !== EXTENSIONS_TAG) field.next();

  let names = readAltNames(field);
  if (names.length === 0) names = attributes.flatMap((entry) => (entry.startsWith('CN=') ? entry.slice(3) : []));
  const hasAllNames = names.length <= MAX_CERTIFICATE_NAMES;
  if (!hasAllNames) names.pop();
  const subject = attributes.join(', ');
  return { subject, issuer, names, hasAllNames, notBefore, notAfter, isSelfIssued };
}

/** Servers send the same certificate on every connection. Its last bytes, of the signature, are as good as a hash. */
const certificates = new Memo<number, { bytes: Buffer; certificate: Certificate | null }>(MAX_REMEMBERED);

/** Null unless the bytes hold a certificate at least up to the end of its subject. The result is shared. */
export function parseCertificate(data: Buffer, start: number, end: number): Certificate | null {
  if (end - start < KEY_BYTES) return null;
  const key = int32(data, end - KEY_BYTES);
  const known = certificates.get(key);
  if (known?.bytes.compare(data, start, end) === 0) return known.certificate;
  // A buffer of its own, since a slice of Node's pool would keep the whole pool alive.
  const bytes = Buffer.allocUnsafeSlow(end - start);
  data.copy(bytes, 0, start, end);
  return certificates.set(key, { bytes, certificate: readCertificate(bytes, 0, bytes.length) }).certificate;
}
