import { Subscriber } from 'zeromq';
import type { SourceStatus } from '../../../../libs/contracts/traffic-views.js';
import { messageOf } from '../../../../libs/runtime/errors.js';
import { isLocal, isReversed } from '../../../../libs/transport/address.js';
import type { KeyGate } from '../../../../libs/transport/curve.js';
import {
  attach,
  onFailedHandshake,
  onOversizedFrame,
  reconnect,
  SUBSCRIBER_SETTINGS,
} from '../../../../libs/transport/endpoint.js';
import { BatchReceiver } from '../../../../libs/transport/receiver.js';
import { MAX_BATCH_BYTES } from '../../../../libs/wire/native/layout.js';
import { TOPICS } from '../../../../libs/wire/ntopng/header.js';
import type { Supplier } from '../interfaces/live-interface.js';
import { ForeignIntake } from './foreign-intake.js';
import type { InterfaceIntake } from './interface-intake.js';
import { now, waitingStatus } from './link.js';
import { NativeIntake } from './native-intake.js';

/** How long a fault stays on show after it last happened. */
const SHOWN_SECONDS = 30;
/** Other products drop what cannot be queued, so this is how long a pause of the collector can be without loss. */
const QUEUED_MESSAGES = 100_000;
/** A native publisher speaks each second. Its connection is dead after this much silence, even if a proxy keeps it up. */
const DEAD_MS = 15_000;

/** Reads one ZMQ endpoint of an interface, a message at a time, in whatever format each comes. */
export class EndpointReader implements Supplier {
  private readonly socket = new Subscriber({
    ...SUBSCRIBER_SETTINGS,
    maxMessageSize: MAX_BATCH_BYTES,
    receiveHighWaterMark: QUEUED_MESSAGES,
  });
  private readonly native: NativeIntake;
  private readonly foreign: ForeignIntake;
  private readonly receiver: BatchReceiver;
  private reading: Promise<void> = Promise.resolve();
  private connections = 0;
  private watchdog: NodeJS.Timeout | undefined;
  /** The last message was native, and none has come since the watchdog last looked. */
  private isOverdue = false;
  private isNative = false;
  private unreadable = 0;
  private fault: { message: string; at: number } | null = null;

  constructor(
    readonly endpoint: string,
    private readonly intake: InterfaceIntake,
  ) {
    this.native = new NativeIntake(endpoint, intake);
    this.receiver = new BatchReceiver(this.socket, this.native);
    this.foreign = new ForeignIntake(endpoint, intake, () => this.socket.readable);
    this.socket.subscribe(...TOPICS);
  }

  async start(gate: KeyGate | null): Promise<void> {
    const { socket, endpoint } = this;
    if (!isLocal(endpoint)) gate?.guard(socket);
    onFailedHandshake(socket, endpoint, (message) => this.report('handshake', message));
    if (!isReversed(endpoint)) onOversizedFrame(socket, endpoint, (message) => this.refuse('frame', message));
    for (const event of ['connect', 'accept'] as const) socket.events.on(event, () => this.connections++);
    socket.events.on('disconnect', () => this.connections--);
    await attach(socket, endpoint, isReversed(endpoint) ? 'bind' : 'connect');
    if (!isReversed(endpoint)) this.watchdog = setInterval(() => this.reopenIfDead(), DEAD_MS).unref();
    this.reading = this.read();
  }

  /** Resolves once what was read is stored. */
  async stop(): Promise<void> {
    clearInterval(this.watchdog);
    this.socket.close();
    await this.reading;
    await this.foreign.flush().catch(() => {});
  }

  statuses(): SourceStatus[] {
    const all = [...this.native.statuses(), ...this.foreign.statuses(this.connections > 0)];
    const [first = waitingStatus(this.endpoint), ...rest] = all;
    const faults = this.fault && now() - this.fault.at < SHOWN_SECONDS ? [this.fault.message] : [];
    return [
      { ...first, rejected: first.rejected + this.unreadable, problems: [...first.problems, ...faults] },
      ...rest,
    ];
  }

  private async read(): Promise<void> {
    for await (const frames of this.socket) {
      this.isOverdue = false;
      this.isNative = this.receiver.owns(frames);
      try {
        if (this.isNative) await this.receiver.handle(frames);
        else if (this.foreign.handle(frames)) await this.foreign.flush();
      } catch (error) {
        if (this.intake.context.signal.aborted) return;
        this.refuse('message', `cannot take a message from ${this.endpoint}: ${messageOf(error)}`);
      }
    }
  }

  private reopenIfDead(): void {
    if (this.isOverdue && this.connections > 0 && !this.socket.readable) {
      reconnect(this.socket, this.endpoint);
      this.connections = 0;
    }
    this.isOverdue = this.isNative;
  }

  private refuse(kind: string, message: string): void {
    this.unreadable++;
    this.report(kind, message);
  }

  private report(kind: string, message: string): void {
    this.fault = { message, at: now() };
    this.intake.context.muted.warn(kind, message);
  }
}
