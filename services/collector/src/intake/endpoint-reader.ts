import { Subscriber } from 'zeromq';
import type { SourceStatus } from '../../../../libs/contracts/traffic-views.js';
import { messageOf } from '../../../../libs/runtime/errors.js';
import { isLocal, isReversed } from '../../../../libs/transport/address.js';
import type { KeyGate } from '../../../../libs/transport/curve.js';
import { attach, onFailedHandshake, SOCKET_SETTINGS } from '../../../../libs/transport/endpoint.js';
import { BatchReceiver } from '../../../../libs/transport/receiver.js';
import { MAX_BATCH_BYTES } from '../../../../libs/wire/native/layout.js';
import type { Supplier } from '../interfaces/live-interface.js';
import type { InterfaceIntake } from './interface-intake.js';
import { now, waitingStatus } from './link.js';
import { NativeIntake } from './native-intake.js';

/** How long a fault stays on show after it last happened. */
const SHOWN_SECONDS = 30;

/** Reads one ZMQ endpoint of an interface, a message at a time. */
export class EndpointReader implements Supplier {
  private readonly socket = new Subscriber({ ...SOCKET_SETTINGS, maxMessageSize: MAX_BATCH_BYTES });
  private readonly native: NativeIntake;
  private readonly receiver: BatchReceiver;
  private reading: Promise<void> = Promise.resolve();
  private unreadable = 0;
  private fault: { message: string; at: number } | null = null;

  constructor(
    readonly endpoint: string,
    private readonly intake: InterfaceIntake,
  ) {
    this.native = new NativeIntake(endpoint, intake);
    this.receiver = new BatchReceiver(this.socket, this.native);
  }

  async start(gate: KeyGate | null): Promise<void> {
    const { socket, endpoint } = this;
    if (!isLocal(endpoint)) gate?.guard(socket);
    onFailedHandshake(socket, endpoint, (message) => this.report('handshake', message));
    await attach(socket, endpoint, isReversed(endpoint) ? 'bind' : 'connect');
    this.reading = this.read();
  }

  /** Resolves once the batch in hand is stored. */
  async stop(): Promise<void> {
    this.socket.close();
    await this.reading;
  }

  statuses(): SourceStatus[] {
    const [first = waitingStatus(this.endpoint), ...rest] = this.native.statuses();
    const faults = this.fault && now() - this.fault.at < SHOWN_SECONDS ? [this.fault.message] : [];
    return [
      { ...first, rejected: first.rejected + this.unreadable, problems: [...first.problems, ...faults] },
      ...rest,
    ];
  }

  private async read(): Promise<void> {
    for await (const frames of this.socket) {
      try {
        if (this.receiver.owns(frames)) await this.receiver.handle(frames);
      } catch (error) {
        if (this.intake.context.signal.aborted) return;
        this.unreadable++;
        this.report('message', `cannot take a message from ${this.endpoint}: ${messageOf(error)}`);
      }
    }
  }

  private report(kind: string, message: string): void {
    this.fault = { message, at: now() };
    this.intake.context.muted.warn(kind, message);
  }
}
