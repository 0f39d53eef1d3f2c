import { randomBytes } from 'node:crypto';
import type { Subscriber } from 'zeromq';
import { z } from 'zod';
import { MalformedBatch } from '../wire/native/layout.js';
import { controlTopic, topicOf, type Announcement, type Control, type Delivery } from './protocol.js';

const count = z.number().nonnegative();
const stream = z.string().regex(/^\w{1,64}$/);

const envelopeSchema: z.ZodType<Announcement | Delivery> = z.discriminatedUnion('type', [
  z.object({ type: z.literal('batch'), stream, sequence: z.int().positive(), previous: z.int().nonnegative() }),
  z.object({
    type: z.literal('announce'),
    stream,
    previous: count.nullable(),
    sentAt: z.number(),
    backlogBytes: count,
    fingerprint: z.string().max(128).nullable(),
    thinnedBatches: count,
    droppedBatches: count,
    droppedPackets: count,
    droppedBytes: count,
  }),
]);

export interface BatchConsumer {
  /** The last batch of a stream that was taken, or 0. */
  position(stream: string): number;
  /** `isFresh` is false if the message waited in a queue, so that its time says nothing about the sender's clock. */
  announced(announcement: Announcement, isFresh: boolean): void;
  /** Resolves once the batch is stored and `position` has moved to it. It is then acknowledged. */
  take(delivery: Delivery, body: Buffer): Promise<void>;
}

function readEnvelope(frame: Buffer | undefined): Announcement | Delivery {
  try {
    return envelopeSchema.parse(JSON.parse(String(frame)));
  } catch {
    throw new MalformedBatch('the envelope of a message cannot be read');
  }
}

/** The subscriber's half of the exchange in protocol.ts. The socket's owner hands it the messages that it `owns`. */
export class BatchReceiver {
  private readonly name = randomBytes(8).toString('hex');
  private readonly topic = Buffer.from(topicOf(this.name));

  constructor(
    private readonly socket: Subscriber,
    private readonly consumer: BatchConsumer,
  ) {
    socket.subscribe(this.topic);
  }

  owns(frames: Buffer[]): boolean {
    return frames[0].equals(this.topic);
  }

  /** Throws a MalformedBatch for a message that no publisher would send. */
  async handle([, frame, body]: Buffer[]): Promise<void> {
    const envelope = readEnvelope(frame);
    const { stream, previous } = envelope;
    if (envelope.type === 'announce') {
      this.consumer.announced(envelope, !this.socket.readable);
      const sequence = this.consumer.position(stream);
      // Announcements travel in line with the batches, so a difference means that some did not arrive.
      if (previous !== sequence) this.tell({ verb: 'resume', stream, sequence });
    } else if (previous === this.consumer.position(stream) && envelope.sequence > previous) {
      await this.consumer.take(envelope, body ?? Buffer.alloc(0));
      this.tell({ verb: 'ack', stream, sequence: envelope.sequence });
    }
  }

  private tell(control: Control): void {
    if (this.socket.closed) return;
    const topic = controlTopic(this.name, control);
    this.socket.subscribe(topic);
    this.socket.unsubscribe(topic);
  }
}
