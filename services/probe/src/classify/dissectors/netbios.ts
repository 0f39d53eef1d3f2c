// The NetBIOS name and datagram services (RFC 1002, 4.2 and 4.4).
import { uint16, uint32 } from '../../../../../libs/net/integers.js';
import { formatAddress } from '../../../../../libs/net/ip.js';
import type { PacketView } from '../classifier.js';
import { Findings } from '../findings.js';
import { startsWith } from './bytes.js';
import { skipName } from './dns-name.js';
import { CHANGED, MORE, type Session, SettledSession, usesPort } from './session.js';

const DNS_PORT = 53;
/** Sixteen bytes, each spelled as two letters from A to P. */
const ENCODED_NAME = 32;
const NAME_CHARACTERS = 15;
const LETTER_A = 0x41;
/** The sixteenth byte of the names that stand for a machine: workstation and file server. */
const MACHINE_SUFFIXES = [0x00, 0x20];

const NameService = { FLAGS: 2, QUESTIONS: 4, ANSWERS: 6, NAME: 12 } as const;
const ADDRESS_RECORD = 0x20;
const RESPONSE_FLAG = 0x80;
const GROUP_FLAG = 0x80;
/** Registration, refresh (two codes are in use) and multi-homed registration. */
const CLAIM_OPCODES = [5, 8, 9, 15];
const QUESTION_TAIL = 4;
const RECORD_HEADER = 10;
const ADDRESS_ENTRY = 6;
const MAX_NAME_PACKETS = 32;

const Datagram = { TYPE: 0, SOURCE_IP: 4, SOURCE_NAME: 14, USER_DATA: 82 } as const;
const FIRST_DATAGRAM_TYPE = 0x10;
const LAST_DATAGRAM_TYPE = 0x12;

const scratch = Buffer.alloc(ENCODED_NAME / 2);

function isEncodedName(data: Buffer, at: number, end: number): boolean {
  if (at + ENCODED_NAME + 2 > end || data[at] !== ENCODED_NAME) return false;
  for (let index = 1; index <= ENCODED_NAME; index++) if ((data[at + index] - LETTER_A) >>> 4 !== 0) return false;
  return true;
}

/** The name in lower case if it is a machine's, else ''. */
function machineName(data: Buffer, at: number): string {
  for (let index = 0; index < scratch.length; index++) {
    scratch[index] = ((data[at + 1 + 2 * index] - LETTER_A) << 4) | (data[at + 2 + 2 * index] - LETTER_A);
  }
  if (!MACHINE_SUFFIXES.includes(scratch[NAME_CHARACTERS]) || scratch.lastIndexOf(0, NAME_CHARACTERS - 1) >= 0)
    return '';
  return scratch.toString('latin1', 0, NAME_CHARACTERS).trimEnd().toLowerCase();
}

function isNameService(data: Buffer, start: number, end: number): boolean {
  if (!isEncodedName(data, start + NameService.NAME, end)) return false;
  const fields = skipName(data, start + NameService.NAME, end);
  if (fields < 0 || fields + QUESTION_TAIL > end) return false;
  return uint16(data, start + NameService.QUESTIONS) + uint16(data, start + NameService.ANSWERS) <= 1;
}

class NameSession implements Session {
  readonly heldBytes = 0;
  readonly maxPackets = MAX_NAME_PACKETS;
  readonly findings = new Findings('NetBIOS');

  /** Learns from a machine's claim to a name, and from an answer that gives its address. */
  feed({ data, payloadStart: start, payloadEnd: end }: PacketView): number {
    if (!isNameService(data, start, end)) return MORE;
    const flags = data[start + NameService.FLAGS];
    const opcode = (flags >> 3) & 0xf;
    const isAnswer = (flags & RESPONSE_FLAG) !== 0;
    if (isAnswer ? opcode !== 0 : !CLAIM_OPCODES.includes(opcode)) return MORE;
    let record = skipName(data, start + NameService.NAME, end);
    if (!isAnswer) record = skipName(data, record + QUESTION_TAIL, end);
    const entry = record + RECORD_HEADER;
    if (record < 0 || entry + ADDRESS_ENTRY > end || uint16(data, record) !== ADDRESS_RECORD) return MORE;
    if (data[entry] & GROUP_FLAG || uint32(data, entry + 2) === 0) return MORE;
    this.findings.learnName(formatAddress(data, entry + 2, 4), machineName(data, start + NameService.NAME), 'netbios');
    return MORE | CHANGED;
  }
}

function openDatagram(data: Buffer, start: number, end: number): Session | null {
  const type = data[start + Datagram.TYPE];
  if (type < FIRST_DATAGRAM_TYPE || type > LAST_DATAGRAM_TYPE) return null;
  if (!isEncodedName(data, start + Datagram.SOURCE_NAME, end)) return null;
  const findings = new Findings('NetBIOS');
  const name = machineName(data, start + Datagram.SOURCE_NAME);
  findings.learnName(formatAddress(data, start + Datagram.SOURCE_IP, 4), name, 'netbios');

  if (startsWith(data, start + Datagram.USER_DATA, end, '\xffSMB')) findings.setApp('SMBv1');
  return new SettledSession(findings);
}

export function openNetbios(packet: PacketView): Session | null {
  const { data, payloadStart: start, payloadEnd: end } = packet;
  if (isNameService(data, start, end)) return usesPort(packet, DNS_PORT) ? null : new NameSession();
  return openDatagram(data, start, end);
}
