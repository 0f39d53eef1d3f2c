import { BatchPublisher } from '../../libs/transport/publisher.js';
import { batchOf, flowRecord } from '../support/records.js';

const BATCH_MS = 200;
const FLOWS_PER_BATCH = 20;
const HOSTS = 50;

/** Flows differ in size, so that a lost batch and a doubled one cannot cancel out. */
function numberedFlow(number, time) {
  const client = { ip: `10.0.0.${1 + (number % HOSTS)}`, port: 1024 + (number % 60_000), bytes: 100 + number };
  return flowRecord({ client, first: time, last: time });
}

/** Stands in for a probe: a steady stream of finished flows, whose totals are in `sent`. */
export async function openKnownLoad(endpoint) {
  const publisher = await BatchPublisher.open({ endpoint, backlogBytes: 2 ** 26 });
  const sent = { flows: 0, packets: 0, bytes: 0 };
  let isPaused = false;

  // Like a probe on a quiet link, it still reports while paused: time series wait for a second to be over.
  const timer = setInterval(() => {
    const time = Date.now() / 1000;
    const flows = Array.from({ length: isPaused ? 0 : FLOWS_PER_BATCH }, () => numberedFlow(sent.flows++, time));
    const batch = batchOf(flows, { time, activeFlows: 0 });
    batch.report.seconds = batch.report.seconds.map(([, packets, bytes]) => [Math.floor(time), packets, bytes]);
    sent.packets += batch.report.counters.packets;
    sent.bytes += batch.report.counters.bytes;
    publisher.publish(batch);
  }, BATCH_MS);

  return {
    sent,
    pause: () => void (isPaused = true),
    resume: () => void (isPaused = false),
    close() {
      clearInterval(timer);
      publisher.close();
    },
  };
}
