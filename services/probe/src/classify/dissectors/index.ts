import { IpProtocol } from '../../../../../libs/net/ip-protocols.js';
import type { PacketView, Verdict } from '../classifier.js';
import { CallEndpoints } from './call-endpoints.js';
import { openDhcp } from './dhcp.js';
import { openDns } from './dns.js';
import { openDtls } from './dtls.js';
import { openHttp } from './http.js';
import { followLogin } from './login.js';
import { openNetbios } from './netbios.js';
import { openQuic } from './quic.js';
import type { Session } from './session.js';
import { openSsdp } from './ssdp.js';
import { openSsh } from './ssh.js';
import { openStun } from './stun.js';
import { openTls } from './tls.js';
import { openWireGuard } from './wireguard.js';

function isUpperCase(byte: number): boolean {
  return byte >= 0x41 && byte <= 0x5a;
}

/** The second layer: the protocols that are read in detail. */
export class Dissectors {
  private readonly calls = new CallEndpoints();

  /**
   * A session if one packet with payload is beyond doubt of one of the protocols.
   * `client` is the direction that the client seems to send in, for protocols whose content does not tell.
   */
  open(packet: PacketView, direction: number, client: number): Session | null {
    return packet.proto === IpProtocol.TCP ? this.openOverTcp(packet, direction, client) : this.openOverUdp(packet);
  }

  /** A session for a flow that another layer has named, if its next packets have more to tell. */
  followUp(verdict: Verdict): Session | null {
    return followLogin(verdict);
  }

  private openOverTcp(packet: PacketView, direction: number, client: number): Session | null {
    const isText = isUpperCase(packet.data[packet.payloadStart]);
    const session = isText ? (openHttp(packet, direction) ?? openSsh(packet, client)) : openTls(packet);
    return session ?? openStun(packet, this.calls) ?? openDns(packet);
  }

  private openOverUdp(packet: PacketView): Session | null {
    // NetBIOS name service borrows the layout of DNS, so it goes first.
    return (
      openNetbios(packet) ??
      openStun(packet, this.calls) ??
      openDtls(packet) ??
      openDns(packet) ??
      openQuic(packet) ??
      openDhcp(packet) ??
      openSsdp(packet) ??
      openWireGuard(packet)
    );
  }
}
