import { Subscriber } from 'zeromq';
import type { SourceStatus } from '../../../../libs/contracts/traffic-views.js';
import { messageOf } from '../../../../libs/runtime/errors.js';
import { attach, SOCKET_SETTINGS } from '../../../../libs/transport/endpoint.js';
import { BatchReceiver } from '../../../../libs/transport/receiver.js';
import { MAX_BATCH_BYTES } from '../../../../libs/wire/native/layout.js';
import type { Supplier } from '../interfaces/live-interface.js';
import { NativeIntake, type IntakeContext } from './native-intake.js';

/** Reads one ZMQ endpoint of an interface, a message at a time. */
export class EndpointReader implements Supplier {
  private readonly socket = new Subscriber({ ...SOCKET_SETTINGS, maxMessageSize: MAX_BATCH_BYTES });
  private readonly native: NativeIntake;
  private readonly receiver: BatchReceiver;
  private reading: Promise<void> = Promise.resolve();
  private unreadable = 0;

  constructor(
    private readonly endpoint: string,
    private readonly context: IntakeContext,
  ) {
    this.native = new NativeIntake(endpoint, context);
    this.receiver = new BatchReceiver(this.socket, this.native);
  }

  async start(): Promise<void> {
    await attach(this.socket, this.endpoint, 'connect');
    this.reading = this.read();
  }

  async stop(): Promise<void> {
    this.socket.close();
    await this.reading;
  }

  statuses(): SourceStatus[] {
    const [first = this.waiting(), ...rest] = this.native.statuses();
    return [{ ...first, rejected: first.rejected + this.unreadable }, ...rest];
  }

  private async read(): Promise<void> {
    for await (const frames of this.socket) {
      try {
        if (this.receiver.owns(frames)) await this.receiver.handle(frames);
      } catch (error) {
        if (this.context.signal.aborted) return;
        this.unreadable++;
        this.context.muted.warn('message', `cannot take a message from ${this.endpoint}: ${messageOf(error)}`);
      }
    }
  }

  private waiting(): SourceStatus {
    return {
      endpoint: this.endpoint,
      state: 'waiting',
      ...{ format: null, probe: null, site: null, source: null, lastHeard: null },
      ...{ clockSkew: 0, records: 0, packets: 0, bytes: 0, drops: 0, backlogBytes: 0, lostBatches: 0, rejected: 0 },
      problems: [],
    };
  }
}
