// SMTP (RFC 5321), POP3 (RFC 1939), IMAP (RFC 9051) and NNTP (RFC 3977).
import type { Payload } from '../payload.js';
import { TCP, type Signature } from '../signature.js';

const SMTP_PORTS = [25, 587];
const IMAP_COMMANDS = [
  'CAPABILITY\r\n',
  'capability\r\n',
  'LOGIN ',
  'login ',
  'STARTTLS\r\n',
  'AUTHENTICATE ',
  'SELECT ',
  'UID FETCH ',
  'ID (',
  'IDLE\r\n',
  'NOOP\r\n',
];
const LONGEST_TAG = 16;

function isLine(p: Payload): boolean {
  return p.isLine();
}

function isImapCommand(p: Payload): boolean {
  const space = p.find(' ');
  return space > 0 && space <= LONGEST_TAG && p.isLine() && p.hasAny(space + 1, IMAP_COMMANDS);
}

export const mail: Signature[] = [
  { l7: 'SMTP', over: TCP, text: ['220 ', '220-'], test: (p) => p.contains('SMTP'), role: 'server' },
  {
    l7: 'SMTP',
    over: TCP,
    text: ['EHLO ', 'ehlo ', 'HELO ', 'helo ', 'MAIL FROM:', 'mail from:', 'RCPT TO:', 'rcpt to:'],
    test: isLine,
    role: 'client',
  },
  {
    l7: 'SMTP',
    over: TCP,
    ports: SMTP_PORTS,
    text: ['220 ', '220-', '250 ', '250-', '354 ', '421 ', '554 '],
    test: isLine,
    role: 'server',
  },
  {
    l7: 'POP3',
    over: TCP,
    text: ['+OK '],
    test: (p) => p.isLine() && (p.contains('POP') || p.contains('Dovecot')),
    role: 'server',
  },
  { l7: 'POP3', over: TCP, text: ['CAPA\r\n', 'STLS\r\n', 'UIDL\r\n', 'APOP '], role: 'client' },
  { l7: 'POP3', over: TCP, ports: [110], text: ['+OK', '-ERR'], test: isLine, role: 'server' },
  {
    l7: 'POP3',
    over: TCP,
    ports: [110],
    text: ['USER ', 'PASS ', 'RETR ', 'STAT\r\n', 'LIST'],
    test: isLine,
    role: 'client',
  },
  {
    l7: 'IMAP',
    over: TCP,
    text: ['* OK ', '* PREAUTH ', '* CAPABILITY '],
    test: (p) => p.contains('IMAP'),
    role: 'server',
  },
  { l7: 'IMAP', over: TCP, ports: [143], text: ['* '], test: isLine, role: 'server' },
  { l7: 'IMAP', over: TCP, ports: [143], test: isImapCommand, role: 'client' },
  {
    l7: 'Usenet',
    over: TCP,
    text: ['200 ', '201 '],
    test: (p) => p.isLine() && (p.onPort(119) || p.contains('NNTP') || p.contains('NNRP')),
    role: 'server',
  },
  { l7: 'Usenet', over: TCP, text: ['MODE READER\r\n', 'AUTHINFO USER '], role: 'client' },
];
