// The opening messages of the office's other protocols.
import type { Random } from '../random.js';
import { hex, join, sized, u16, u32, zeros } from './bytes.js';

const NTP_EPOCH_OFFSET = 2_208_988_800;
const SSH_KEXINIT = 20;

/** RFC 4253, section 7.1. */
export function sshKeyExchange(random: Random): Buffer {
  const [cipher, mac] = ['chacha20-poly1305@openssh.com,aes256-gcm@openssh.com', 'hmac-sha2-256-etm@openssh.com'];
  const lists = ['curve25519-sha256', 'ssh-ed25519', cipher, cipher, mac, mac, 'none', 'none', '', ''];
  const message = join([SSH_KEXINIT], random.bytes(16), ...lists.map((list) => sized(4, list)), zeros(5));
  const padding = 16 - ((message.length + 5) % 8);
  return sized(4, [padding], message, zeros(padding));
}

/** An SMB 3.0.2 NEGOTIATE, in its NetBIOS session header. */
export function smbNegotiate(random: Random, reply: boolean): Buffer {
  const header = join(hex('fe'), 'SMB', hex('4000 0000 00000000 0000 0100'), [reply ? 1 : 0], zeros(47));
  const body = reply
    ? join(hex('4100 0100 0203 0000'), random.bytes(16), hex('07000000 00008000 00008000 00008000'), zeros(24))
    : join(hex('2400 0100 0100 0000 7f000000'), random.bytes(16), zeros(8), hex('0203'));
  return sized(4, header, body);
}

/** The start of an IPP Print-Job request, or of its answer (RFC 8010). */
export function ippMessage(reply: boolean): Buffer {
  const charset = join([0x47], sized(2, 'attributes-charset'), sized(2, 'utf-8'));
  const language = join([0x48], sized(2, 'attributes-natural-language'), sized(2, 'en'));
  return join(hex('0200'), u16(reply ? 0 : 2), u32(1), [1], charset, language, [3]);
}

export function postgresStartup(user: string, database: string): Buffer {
  const body = join(hex('00030000'), `user\0${user}\0database\0${database}\0\0`);
  return join(u32(body.length + 4), body);
}

export function postgresMessage(type: string, body: Buffer): Buffer {
  return join(type, u32(body.length + 4), body);
}

export function ntpMessage(time: number, reply: boolean): Buffer {
  const stamp = join(u32(Math.floor(time) + NTP_EPOCH_OFFSET), zeros(4));
  return reply ? join(hex('24 02 06 e9'), zeros(12), stamp, stamp, stamp, stamp) : join([0x23], zeros(39), stamp);
}

/** A binding request, or with `mapped` its answer (RFC 8489). */
export function stunBinding(transaction: Buffer, mapped?: { ip: Uint8Array; port: number }): Buffer {
  const cookie = hex('2112a442');
  const attribute = mapped
    ? join(
        hex('0020 0008 0001'),
        u16(mapped.port ^ cookie.readUInt16BE()),
        mapped.ip.map((byte, at) => byte ^ cookie[at]),
      )
    : zeros(0);
  return join(u16(mapped ? 0x0101 : 0x0001), u16(attribute.length), cookie, transaction, attribute);
}

/** A WireGuard handshake initiation, or with `receiver` its response. The indexes have four bytes. */
export function wireguardHandshake(random: Random, sender: Buffer, receiver?: Buffer): Buffer {
  return receiver
    ? join(hex('02000000'), sender, receiver, random.bytes(64), zeros(16))
    : join(hex('01000000'), sender, random.bytes(124), zeros(16));
}
