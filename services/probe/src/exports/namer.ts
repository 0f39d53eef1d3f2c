import type { FlowRecord } from '../../../../libs/flow/record.js';
import { parseAddress } from '../../../../libs/net/ip.js';
import { IpProtocol } from '../../../../libs/net/ip-protocols.js';
import type { Classifier, Verdict } from '../classify/classifier.js';
import { createClassifier } from '../classify/index.js';
import { guessByPort } from '../classify/port-guess.js';
import { Packet } from '../decode/packet.js';

const SLOT = 0;
const ADDRESS_BYTES = 16;

/** Names exported flows: by a sampled packet's content, else by the user's rules, the IP protocol and the ports. */
export class Namer {
  private readonly classifier: Classifier;
  /** A packet without payload, which stands in for a flow that has no sample. */
  private readonly standIn = Object.assign(new Packet(), {
    data: Buffer.alloc(2 * ADDRESS_BYTES),
    destinationAt: ADDRESS_BYTES,
  });

  constructor(
    private readonly rulesFile: string | null,
    notice: (message: string) => void,
  ) {
    // libndpi needs more of a flow than the start of one packet. Its absence is no news to the user.
    const unlessOfNdpi = (message: string): void => void (message.startsWith('libndpi') || notice(message));
    this.classifier = createClassifier({ capacity: 1, rulesFile, useNdpi: false, notice: unlessOfNdpi });
  }

  /** Null if the packet says no more than its ports do. */
  ofSample(packet: Packet): Verdict | null {
    if (packet.isLaterFragment || packet.payloadEnd === packet.payloadStart) return null;
    const verdict = this.inspect(packet);
    return verdict.confidence === 'dpi' || verdict.confidence === 'rule' ? verdict : null;
  }

  readonly ofRecord = ({ proto, client, server }: FlowRecord): Verdict => {
    const hasPorts = proto === IpProtocol.TCP || proto === IpProtocol.UDP;
    if (hasPorts && !this.rulesFile) return guessByPort(proto, client.port, server.port);
    const { standIn } = this;
    if (this.rulesFile) {
      const source = parseAddress(client.ip) as Uint8Array;
      standIn.ipVersion = source.length === ADDRESS_BYTES ? 6 : 4;
      standIn.data.set(source);
      standIn.data.set(parseAddress(server.ip) as Uint8Array, ADDRESS_BYTES);
    }
    standIn.proto = proto;
    standIn.sourcePort = client.port;
    standIn.destinationPort = server.port;
    return this.inspect(standIn);
  };

  private inspect(packet: Packet): Verdict {
    const { classifier } = this;
    classifier.inspect(SLOT, packet, 0);
    const verdict = classifier.verdict(SLOT, packet.proto, packet.sourcePort, packet.destinationPort);
    classifier.release(SLOT);
    return verdict;
  }
}
