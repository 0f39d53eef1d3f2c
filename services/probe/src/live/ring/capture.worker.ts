// One capture thread: reads its ring through its own engine, and posts each second's records.
import { parentPort, receiveMessageOnPort, workerData, type MessagePort } from 'node:worker_threads';
import type { Batch } from '../../../../../libs/flow/batch.js';
import { UserError } from '../../../../../libs/runtime/errors.js';
import { encodeBatch } from '../../../../../libs/wire/native/encode.js';
import { PacketFilter } from '../../bpf/packet-filter.js';
import type { QueuedFrameSink } from '../../decode/packet.js';
import { Engine } from '../../engine.js';
import { pinTo } from '../linux/affinity.js';
import type { News, Order, ThreadSetup } from './messages.js';
import { RingReader } from './ring-reader.js';
import { BLOCK_TIMEOUT_MS, closeRing } from './ring.js';

/** Within this time a packet is in a block that we can read: the kernel's timer may pass over a block once. */
const HANDOVER_MS = 2 * BLOCK_TIMEOUT_MS + 20;
/** The longest that an order waits. */
const POLL_MS = 250;

const port = parentPort as MessagePort;
const setup = workerData as ThreadSetup;

function post(news: News): void {
  port.postMessage(news);
}

function emit({ source, records, report }: Batch): void {
  if (records.length > 0) {
    const body = encodeBatch({ source, records, report: null });
    port.postMessage({ type: 'records', body } satisfies News, [body.buffer as ArrayBuffer]);
  }
  if (report) post({ type: 'report', report });
}

function filtered(sink: QueuedFrameSink, filter: PacketFilter): QueuedFrameSink {
  const { frame } = sink;
  return {
    frame,
    drain: () => sink.drain(),
    take() {
      if (filter.matches(frame.data, frame.start, frame.capturedLength, frame.originalLength)) sink.take();
    },
  };
}

/** Reads all that has arrived so far, then closes the ring. */
function drainAndClose(reader: RingReader, engine: Engine): void {
  reader.socket.stopReceiving();
  engine.addDrops(reader.socket.takeDrops());
  const end = performance.now() + HANDOVER_MS;
  for (let waiting = true; waiting;) {
    waiting = performance.now() < end;
    while (reader.readBlock());
    if (waiting) reader.wait(BLOCK_TIMEOUT_MS);
  }
  closeRing(reader.ring);
}

/** Rounds come just after each second of the wall clock has been handed over whole. */
function nextRoundAfter(nowMs: number): number {
  return (Math.floor((nowMs - HANDOVER_MS) / 1000) + 1) * 1000 + HANDOVER_MS;
}

function capture(engine: Engine): void {
  const sink = setup.filter ? filtered(engine.queued, new PacketFilter(setup.filter)) : engine.queued;
  let reader = new RingReader(setup.ring, setup.linkType, sink);
  let round = nextRoundAfter(Date.now());
  post({ type: 'ready' });
  for (;;) {
    const busy = reader.readBlock();
    const now = Date.now();
    // "Differs", not "is later": the wall clock can be set back.
    if (nextRoundAfter(now) !== round) {
      // While blocks are waiting, the packets' own times are the clock.
      if (!busy) engine.advance((now - HANDOVER_MS) / 1000);
      engine.addDrops(reader.socket.takeDrops());
      engine.flush();
      round = nextRoundAfter(now);
    } else if (!busy) reader.wait(Math.min(POLL_MS, round - now));

    const order = receiveMessageOnPort(port)?.message as Order | undefined;
    if (order?.type === 'networks') setup.source.networks = order.networks;
    else if (order) {
      drainAndClose(reader, engine);
      if (order.type === 'stop') return engine.finish(false);
      reader = new RingReader(order.ring, setup.linkType, sink);
    }
  }
}

try {
  if (setup.core !== null) pinTo(setup.core);
  const { options, source } = setup;
  capture(new Engine({ options, source, emit, notice: (message) => post({ type: 'notice', message }) }));
} catch (error) {
  if (!(error instanceof UserError)) throw error;
  post({ type: 'refused', message: error.message });
}
