import type { SourceStatus } from '../../../../libs/contracts/traffic-views.js';
import { isReversed } from '../../../../libs/transport/address.js';
import { NtopngFormatError } from '../../../../libs/wire/ntopng/field-reader.js';
import { readHeader } from '../../../../libs/wire/ntopng/header.js';
import { FlowBodyReader, readJsonBody } from '../../../../libs/wire/ntopng/read-body.js';
import { ForeignSender } from './foreign-sender.js';
import type { InterfaceIntake } from './interface-intake.js';
import { now } from './link.js';

/** How long a flow waits for others to share its batch, and so its call to Redis. */
const GATHER_MS = 200;
/** Extra fields can make a few flows large, and a batch must stay well below its limit of 32 MiB. */
const GATHER_BYTES = 2 * 1024 * 1024;
/** Further source ids on a listening endpoint count as one sender. */
const MAX_SENDERS = 256;

/** Takes the messages of nProbe and ntopng on one endpoint. */
export class ForeignIntake {
  private readonly senders = new Map<number, ForeignSender>();
  private readonly reader = new FlowBodyReader();
  private readonly listens: boolean;
  private timer: NodeJS.Timeout | null = null;
  private gatheredBytes = 0;
  private isStoring = false;
  private storing: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly endpoint: string,
    private readonly intake: InterfaceIntake,
    private readonly isBehind: () => boolean,
  ) {
    this.listens = isReversed(endpoint);
  }

  statuses(isConnected: boolean): SourceStatus[] {
    return [...this.senders.values()].map((sender) => sender.status(isConnected));
  }

  /** True if the caller is to `flush` before the next message. Throws an NtopngFormatError. */
  handle([head, body]: Buffer[]): boolean {
    const { topic, sourceId, messageId } = readHeader(head);
    const sender = this.senderOf(sourceId);
    const time = now();
    sender.heard(time);
    if (messageId !== null) sender.gaps.saw(messageId);
    if (topic === 'other') return false;
    if (!body) throw new NtopngFormatError('it has no body');
    this.timer ??= setTimeout(() => void this.flush().catch(() => {}), GATHER_MS);
    if (topic === 'event') {
      sender.event(readJsonBody(body), !this.isBehind());
      return false;
    }
    this.reader.read(body, time, sender);
    sender.format = this.reader.format;
    this.gatheredBytes += this.reader.bodyBytes;
    return sender.isFull || this.gatheredBytes > GATHER_BYTES || this.isStoring;
  }

  /** Resolves once all that was handled is stored. Rejects only if the collector stops while Redis is away. */
  async flush(): Promise<void> {
    clearTimeout(this.timer ?? undefined);
    this.timer = null;
    this.gatheredBytes = 0;
    const storing = Promise.all([this.storing, ...[...this.senders.values()].map((sender) => sender.flush())]);
    this.storing = storing.catch(() => {}).then(() => {});
    // Reading waits for a flush that the timer began, so that nothing piles up while Redis is away.
    this.isStoring = true;
    await storing.finally(() => (this.isStoring = false));
  }

  /** Where the collector connects there is one sender, whose source id may be garbage. */
  private senderOf(sourceId: number): ForeignSender {
    const id = this.listens && (this.senders.has(sourceId) || this.senders.size < MAX_SENDERS) ? sourceId : 0;
    let sender = this.senders.get(id);
    if (sender) return sender;
    this.intake.context.target.hasOneProbe = false;
    this.senders.set(id, (sender = new ForeignSender(this.endpoint, id === 0 ? '' : `#${id}`, this.intake)));
    return sender;
  }
}
