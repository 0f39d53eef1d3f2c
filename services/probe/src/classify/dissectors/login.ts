// The opening of mail, FTP and Telnet sessions: a password sent in the clear, or a switch to TLS.
// Only command words are looked at; no user name or password is ever copied.
import type { PacketView, Verdict } from '../classifier.js';
import { Findings } from '../findings.js';
import { Risk } from '../risks.js';
import { contains, find, LF, SPACE, startsWithFolded } from './bytes.js';
import { CHANGED, MORE, type Session } from './session.js';
import { isTlsRecord, TlsSession } from './tls.js';

const MAX_LOGIN_PACKETS = 48;
const MAX_LINES = 4;
const MAX_PROMPT_BYTES = 256;

interface Dialect {
  /** The protocol's name once TLS has started. */
  secured: string;
  /** Commands that carry a password, or announce one, in lower case. */
  logins: string[];
  /** Commands that show that the login is over. */
  work: string[];
  /** Each command follows a tag, as in IMAP. */
  isTagged?: boolean;
  /** The server asks in words. */
  prompt?: string;
}

const SASL_LOGINS = ['auth plain', 'auth login'];
const DIALECTS = new Map<string, Dialect>([
  ['FTP_CONTROL', { secured: 'FTPS', logins: ['pass '], work: ['retr ', 'stor ', 'list', 'cwd '] }],
  ['POP3', { secured: 'POPS', logins: ['pass ', ...SASL_LOGINS], work: ['retr '] }],
  ['SMTP', { secured: 'SMTPS', logins: SASL_LOGINS, work: ['mail from:'] }],
  [
    'IMAP',
    {
      secured: 'IMAPS',
      logins: ['login ', 'authenticate plain', 'authenticate login'],
      work: ['select '],
      isTagged: true,
    },
  ],
  ['Telnet', { secured: 'Telnet', logins: [], work: [], prompt: 'assword:' }],
]);

/** Anonymous FTP takes any word as its password (RFC 1635). */
const ANONYMOUS_USERS = ['user anonymous\r', 'user ftp\r'];

class LoginSession implements Session {
  readonly maxPackets = MAX_LOGIN_PACKETS;
  private tls: TlsSession | null = null;

  constructor(
    readonly findings: Findings,
    private readonly dialect: Dialect,
  ) {}

  get heldBytes(): number {
    return this.tls?.heldBytes ?? 0;
  }

  feed(packet: PacketView, direction: number): number {
    const { data, payloadStart: start, payloadEnd: end } = packet;
    if (this.tls === null && isTlsRecord(data, start, end)) {
      this.findings.setProtocol(this.dialect.secured);
      this.tls = new TlsSession(this.findings);
    }
    if (this.tls !== null) return this.tls.feed(packet, direction);

    const { prompt, logins, work, isTagged } = this.dialect;
    if (prompt && contains(data, start, Math.min(end, start + MAX_PROMPT_BYTES), prompt)) return this.expose();
    for (let at = start, lines = 0; at < end && lines < MAX_LINES; lines++) {
      const lineEnd = find(data, at, end, LF);
      const command = isTagged ? find(data, at, lineEnd, SPACE) + 1 : at;
      const isCommand = (words: string): boolean => startsWithFolded(data, command, lineEnd, words);
      if (logins.some(isCommand)) return this.expose();
      if (work.some(isCommand) || ANONYMOUS_USERS.some(isCommand)) return 0;
      at = lineEnd + 1;
    }
    return MORE;
  }

  private expose(): number {
    this.findings.addRisk(Risk.CLEAR_TEXT_CREDENTIALS);
    return CHANGED;
  }
}

export function followLogin({ l7, details }: Verdict): Session | null {
  const dialect = DIALECTS.get(l7);
  if (!dialect) return null;
  const findings = new Findings(l7);
  for (const risk of details?.risks ?? []) findings.addRisk(risk);
  return new LoginSession(findings, dialect);
}
