// DHCP (RFC 2131) and its options (RFC 2132).
import { uint32 } from '../../../../../libs/net/integers.js';
import { formatAddress } from '../../../../../libs/net/ip.js';
import { formatMac, readMac } from '../../../../../libs/net/mac.js';
import type { FlowDetails } from '../../../../../libs/flow/details.js';
import type { PacketView } from '../classifier.js';
import { Findings } from '../findings.js';
import { find, text } from './bytes.js';
import { CHANGED, MORE, type Session } from './session.js';

const Field = {
  OPERATION: 0,
  HARDWARE_LENGTH: 2,
  CLIENT_IP: 12,
  YOUR_IP: 16,
  MAC: 28,
  COOKIE: 236,
  OPTIONS: 240,
} as const;
const Option = { PAD: 0, HOST_NAME: 12, REQUESTED_IP: 50, MESSAGE_TYPE: 53, VENDOR_CLASS: 60, END: 255 } as const;
const MessageType = { REQUEST: 3, ACK: 5, INFORM: 8 } as const;
const MAGIC_COOKIE = 0x63825363;
const BOOT_REQUEST = 1;
const BOOT_REPLY = 2;
const MAC_BYTES = 6;
/** Every client on a link shares the flow from 0.0.0.0 to the broadcast address, so it is read for long. */
const MAX_DHCP_PACKETS = 200;

function isDhcp(data: Buffer, start: number, end: number): boolean {
  if (start + Field.OPTIONS > end || uint32(data, start + Field.COOKIE) !== MAGIC_COOKIE) return false;
  return data[start + Field.OPERATION] === BOOT_REQUEST || data[start + Field.OPERATION] === BOOT_REPLY;
}

function addressAt(data: Buffer, at: number): string | undefined {
  return uint32(data, at) === 0 ? undefined : formatAddress(data, at, 4);
}

class DhcpSession implements Session {
  readonly heldBytes = 0;
  readonly maxPackets = MAX_DHCP_PACKETS;
  readonly findings = new Findings('DHCP');

  feed({ data, payloadStart: start, payloadEnd: end }: PacketView): number {
    if (!isDhcp(data, start, end)) return MORE;
    const { detail } = this.findings;
    const hasMac = data[start + Field.HARDWARE_LENGTH] === MAC_BYTES;
    const mac = (hasMac ? formatMac(readMac(data, start + Field.MAC)) : null) ?? undefined;
    const dhcp: FlowDetails['dhcp'] = detail.dhcp && detail.dhcp.mac === mac ? detail.dhcp : { mac };
    detail.dhcp = dhcp;

    let type = 0;
    let address = addressAt(data, start + Field.YOUR_IP) ?? addressAt(data, start + Field.CLIENT_IP);
    for (let at = start + Field.OPTIONS; at + 2 <= end && data[at] !== Option.END;) {
      const option = data[at++];
      if (option === Option.PAD) continue;
      const value = at + 1;
      at = value + data[at];
      if (at > end || at === value) continue;
      if (option === Option.MESSAGE_TYPE) type = data[value];
      else if (option === Option.HOST_NAME) dhcp.hostName = text(data, value, find(data, value, at, 0));
      else if (option === Option.REQUESTED_IP && at - value === 4) address ??= addressAt(data, value);
      else if (option === Option.VENDOR_CLASS && data[start + Field.OPERATION] === BOOT_REQUEST) {
        dhcp.vendorClass = text(data, value, at);
      }
    }
    if (address === undefined) return MORE | CHANGED;
    dhcp.address = address;
    // The address in a discovery or an offer is only a wish.
    const isTaken = type === MessageType.REQUEST || type === MessageType.ACK || type === MessageType.INFORM;
    if (isTaken && dhcp.hostName) this.findings.learnName(address, dhcp.hostName, 'dhcp');
    return MORE | CHANGED;
  }
}

export function openDhcp({ data, payloadStart, payloadEnd }: PacketView): Session | null {
  return isDhcp(data, payloadStart, payloadEnd) ? new DhcpSession() : null;
}
