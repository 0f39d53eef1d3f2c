// FTP (RFC 959, 2228, 2428) and TFTP (RFC 1350, 2347).
import type { Payload } from '../payload.js';
import { TCP, UDP, type Signature } from '../signature.js';

const FTP_COMMANDS = [
  'USER ',
  'PASS ',
  'CWD ',
  'PWD',
  'SYST',
  'TYPE ',
  'LIST',
  'RETR ',
  'STOR ',
  'PORT ',
  'EPRT ',
  'NOOP',
  'QUIT',
  'OPTS ',
  'AUTH ',
];
const TFTP_MODES = ['octet\0', 'netascii\0', 'OCTET\0', 'NETASCII\0'];
const TFTP_FULL_BLOCK = 4 + 512;

function isReply(p: Payload): boolean {
  return p.digits(0, 3) && (p.has(3, ' ') || p.has(3, '-')) && p.isLine();
}

/** A line of `ls -l`, which is how most servers list a directory. */
function isListing(p: Payload): boolean {
  for (let at = 1; at < 10; at++) {
    if (!p.has(at, '-') && p.u8(at) !== 'rwx'.charCodeAt((at - 1) % 3) && !p.within(at, 0x73, 0x74)) return false;
  }
  return p.has(10, ' ') && p.isLine();
}

function isTftpRequest(p: Payload): boolean {
  const nameEnd = p.find('\0', 2);
  return nameEnd > 2 && p.hasAny(nameEnd + 1, TFTP_MODES);
}

/** A transfer runs on ports of its own: an early full block, or its acknowledgement. */
function isTftpTransfer(p: Payload): boolean {
  return p.u8(3) <= p.index + 1 && p.length === (p.u8(1) === 3 ? TFTP_FULL_BLOCK : 4);
}

export const ftp: Signature[] = [
  {
    l7: 'FTP_CONTROL',
    over: TCP,
    text: ['220 ', '220-'],
    test: (p) => p.contains('FTP') || p.contains('FileZilla'),
    role: 'server',
  },
  { l7: 'FTP_CONTROL', over: TCP, text: ['331 ', '227 Entering ', '229 Entering '], test: isReply, role: 'server' },
  {
    l7: 'FTP_CONTROL',
    over: TCP,
    text: ['AUTH TLS\r\n', 'AUTH SSL\r\n', 'FEAT\r\n', 'PASV\r\n', 'EPSV\r\n'],
    role: 'client',
  },
  { l7: 'FTP_CONTROL', over: TCP, ports: [21], bytes: ['3? 3? 3?'], test: isReply, role: 'server' },
  { l7: 'FTP_CONTROL', over: TCP, ports: [21], text: FTP_COMMANDS, test: (p) => p.isLine(), role: 'client' },
  { l7: 'FTP_DATA', over: TCP, text: ['-r', 'dr', 'lr'], opening: true, test: isListing },
  { l7: 'TFTP', over: UDP, bytes: ['00 01', '00 02'], test: isTftpRequest, role: 'client' },
  { l7: 'TFTP', over: UDP, text: ['\0\x06blksize\0', '\0\x06tsize\0', '\0\x06timeout\0'], role: 'server' },
  { l7: 'TFTP', over: UDP, bytes: ['00 03 00', '00 04 00'], min: 4, test: isTftpTransfer, confirmations: 2 },
];
