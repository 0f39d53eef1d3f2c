// HTTP/1 (RFC 9112): the first request of a connection and its response.
import type { HttpDetails } from '../../../../../libs/flow/details.js';
import type { PacketView } from '../classifier.js';
import { Findings } from '../findings.js';
import { Risk } from '../risks.js';
import { type StreamReader, StreamStart } from './assembly.js';
import { contains, CR, find, isDigit, LF, SPACE, startsWith, text } from './bytes.js';
import { HeaderLines } from './header-lines.js';
import { appOfContentType, appOfRequest, appOfUserAgent } from './http-apps.js';
import { CHANGED, MORE, SENDER_IS_CLIENT, SENDER_IS_SERVER, type Session } from './session.js';

const METHODS = [
  ...['GET', 'POST', 'HEAD', 'PUT', 'DELETE', 'OPTIONS', 'PATCH', 'CONNECT', 'TRACE'],
  ...['PROPFIND', 'PROPPATCH', 'MKCOL', 'COPY', 'MOVE', 'LOCK', 'UNLOCK', 'REPORT', 'SEARCH', 'QUERY'],
  ...['SUBSCRIBE', 'UNSUBSCRIBE', 'NOTIFY', 'RPC_IN_DATA', 'RPC_OUT_DATA'],
];
const VERSION = 'HTTP/1.';
/** The length of ` HTTP/1.1`. */
const VERSION_SUFFIX = 9;
const STATUS_AT = 9;
const CHALLENGES = [401, 407];
const CONTINUE = 100;
const FORM_TYPE = 'application/x-www-form-urlencoded';
const SLASH = 0x2f;
const MAX_URL_BYTES = 512;
const MAX_BODY_PEEK = 512;
const MAX_HTTP_PACKETS = 24;

const ABSOLUTE_TARGET = /^([a-z]+:\/\/)(?:([^/?]*)@)?([^/?]*)/i;
const SECRET_PARAMETER = /((?:password|passwd|pwd|\bpass)(?:\]|%5d)?=)[^&;]+/gi;

const lines = new HeaderLines();

/** Where the request line's target ends: before the version, or at `end` if the line goes on. -1 if it is not HTTP. */
function targetEnd(data: Buffer, target: number, end: number): number {
  let lineEnd = find(data, target, end, LF);
  if (lineEnd === end) {
    const isTarget = (target < end && data[target] === SLASH) || startsWith(data, target, end, 'http://');
    return isTarget ? find(data, target, end, SPACE) : -1;
  }
  if (data[lineEnd - 1] === CR) lineEnd--;
  const suffix = lineEnd - VERSION_SUFFIX;
  return suffix >= target && startsWith(data, suffix + 1, lineEnd, VERSION) ? suffix : -1;
}

function requestMethod(data: Buffer, start: number, end: number): string | null {
  for (const method of METHODS) {
    const gap = start + method.length;
    if (gap < end && data[gap] === SPACE && startsWith(data, start, end, method)) {
      return targetEnd(data, gap + 1, end) < 0 ? null : method;
    }
  }
  return null;
}

function responseStatus(data: Buffer, start: number, end: number): number {
  const at = start + STATUS_AT;
  if (at + 3 > end || !startsWith(data, start, end, VERSION) || data[at - 1] !== SPACE) return 0;
  if (!isDigit(data[at]) || !isDigit(data[at + 1]) || !isDigit(data[at + 2])) return 0;
  return (data[at] & 0xf) * 100 + (data[at + 1] & 0xf) * 10 + (data[at + 2] & 0xf);
}

/** The host of `host:port` or `[address]:port`, in lower case. */
function hostOf(authority: string): string {
  const isBracketed = authority.startsWith('[');
  const end = authority.indexOf(isBracketed ? ']' : ':');
  return (end < 0 ? authority : authority.slice(isBracketed ? 1 : 0, end)).toLowerCase();
}

class HttpSession implements Session, StreamReader {
  readonly maxPackets = MAX_HTTP_PACKETS;
  readonly findings = new Findings('HTTP');
  private readonly http: HttpDetails = {};
  private streams = [new StreamStart(), new StreamStart()];
  /** The direction that requests take. */
  private readonly client: number;

  constructor(client: number) {
    this.client = client;
    this.findings.details = { http: this.http };
  }

  get heldBytes(): number {
    return this.streams[0].heldBytes + this.streams[1].heldBytes;
  }

  feed(packet: PacketView, direction: number): number {
    const { data, payloadStart: start, payloadEnd: end } = packet;
    const stream = this.streams[direction];
    if (stream.done) return MORE;
    const isClient = direction === this.client;
    if (!stream.started && !(isClient ? requestMethod(data, start, end) : responseStatus(data, start, end)))
      return MORE;
    if (!stream.feed(packet, this)) return MORE;
    // A password usually comes with the second request, once the server has asked for one.
    if (!isClient && stream.done && CHALLENGES.includes(this.http.status ?? 0)) {
      this.streams = [new StreamStart(), new StreamStart()];
      return MORE | CHANGED | SENDER_IS_SERVER;
    }
    const more = stream.done && this.streams[1 - direction].done ? 0 : MORE;
    return more | CHANGED | (isClient ? SENDER_IS_CLIENT : SENDER_IS_SERVER);
  }

  read(data: Buffer, start: number, end: number): boolean {
    if (responseStatus(data, start, end) > 0) return this.readResponse(data, start, end);
    const method = requestMethod(data, start, end);
    return method === null || this.readRequest(method, data, start, end);
  }

  private readRequest(method: string, data: Buffer, start: number, end: number): boolean {
    const { http, findings } = this;
    const targetStart = start + method.length + 1;
    const target = text(data, targetStart, targetEnd(data, targetStart, end), MAX_URL_BYTES);
    let authority = '';
    let isForm = false;
    let app: string | undefined;
    lines.reset(data, find(data, start, end, LF) + 1, end);
    while (lines.advance()) {
      if (lines.is('host')) authority ||= lines.value();
      else if (lines.is('user-agent')) http.userAgent = lines.value();
      else if (lines.is('x-forwarded-for')) http.forwardedFor = lines.value();
      else if (lines.is('content-type') && lines.valueStartsWith(FORM_TYPE)) isForm = true;
      else if (lines.is('content-type')) app ??= this.readRequestType();
      else if (lines.is('soapaction')) app ??= 'SOAP';
      else if (lines.is('upgrade') && lines.valueStartsWith('websocket')) app ??= 'WebSocket';
      else if (lines.is('authorization') || lines.is('proxy-authorization')) this.readAuthorization();
    }
    if (lines.isComplete && lines.next < end) app ??= this.readBody(data, lines.next, end);
    http.method = method;
    this.setTarget(method, target, authority);
    // A standard that rides on HTTP says more than the site does; a generic hint says less.
    if (app === 'OCSP' || app === 'IPP' || app === 'SOAP') findings.setApp(app);
    app = appOfUserAgent(http.userAgent ?? '') ?? (findings.app ? undefined : (app ?? appOfRequest(method, target)));
    if (app !== undefined) findings.setApp(app);
    // A form's fields often follow in a segment of their own.
    return lines.isComplete && !(isForm && lines.next === end);
  }

  private readRequestType(): string | undefined {
    return lines.valueStartsWith('application/') ? appOfContentType(lines.value()) : undefined;
  }

  private readAuthorization(): void {
    if (lines.valueStartsWith('basic ') || lines.valueStartsWith('bearer ')) {
      this.findings.addRisk(Risk.CLEAR_TEXT_CREDENTIALS);
    }
  }

  /** Looks at the part of a request's body that came with its headers. */
  private readBody(data: Buffer, start: number, end: number): string | undefined {
    end = Math.min(end, start + MAX_BODY_PEEK);
    if (contains(data, start, end, 'password=') || contains(data, start, end, 'passwd=')) {
      this.findings.addRisk(Risk.CLEAR_TEXT_CREDENTIALS);
    }
    return contains(data, start, end, '"jsonrpc"') ? 'JSON-RPC' : undefined;
  }

  private setTarget(method: string, target: string, authority: string): void {
    const { findings } = this;
    let url = authority + target;
    const absolute = target.startsWith('/') ? null : ABSOLUTE_TARGET.exec(target);
    if (absolute) {
      const [origin, scheme, userInfo, server] = absolute;
      findings.setProtocol('HTTP_Proxy');
      if (userInfo?.includes(':')) findings.addRisk(Risk.CLEAR_TEXT_CREDENTIALS);
      authority ||= server;
      url = scheme + server + target.slice(origin.length);
    } else if (method === 'CONNECT') {
      findings.setProtocol('HTTP_Connect');
      url = authority = target;
    }
    this.http.url = url.includes('=') ? url.replace(SECRET_PARAMETER, '$1***') : url;
    if (this.http.url !== url) findings.addRisk(Risk.CLEAR_TEXT_CREDENTIALS);
    findings.setHost(hostOf(authority));
  }

  private readResponse(data: Buffer, start: number, end: number): boolean {
    const { http, findings } = this;
    http.status = responseStatus(data, start, end);
    lines.reset(data, find(data, start, end, LF) + 1, end);
    while (lines.advance()) {
      if (!lines.is('content-type')) continue;
      http.contentType = lines.value();
      const app = appOfContentType(http.contentType);
      if (app !== undefined && (findings.app === null || app === 'OCSP')) findings.setApp(app);
      return true;
    }
    // `100 Continue` is followed by the real response.
    if (lines.isComplete && http.status === CONTINUE) {
      return (
        lines.next < end && responseStatus(data, lines.next, end) > CONTINUE && this.readResponse(data, lines.next, end)
      );
    }
    return lines.isComplete;
  }
}

export function openHttp(packet: PacketView, direction: number): Session | null {
  const { data, payloadStart: start, payloadEnd: end } = packet;
  if (responseStatus(data, start, end) > 0) return new HttpSession(1 - direction);
  return requestMethod(data, start, end) === null ? null : new HttpSession(direction);
}
