import type { FlowRecord, FlowSide } from '../flow/record.js';
import type { Flow, FlowEnd } from './flow.js';
import type { Host } from './host.js';

const TENTHS = 10;
/** A rate outlasts its span by this much, so that it does not flicker to 0 when the next update is a little late. */
const GRACE_TENTHS = 5;
/** The longest that an exporter's record is taken to describe the present. */
const MAX_HOLD_SECONDS = 60;

export interface RateTotals {
  packets: number;
  bytes: number;
  uploadBytes: number;
  downloadBytes: number;
}

function setRate(end: FlowEnd, side: FlowSide, seconds: number, now: number): void {
  if (side.bytes === 0) return;
  const until = now + Math.round(Math.min(seconds, MAX_HOLD_SECONDS) * TENTHS) + GRACE_TENTHS;
  // Records that arrive together describe the same moment, from two probes or in two parts.
  const together = end.rateUntil > now && Math.abs(until - end.rateUntil) < GRACE_TENTHS;
  end.byteRate = (together ? end.byteRate : 0) + Math.round(side.bytes / seconds);
  end.packetRate = (together ? end.packetRate : 0) + Math.round(side.packets / seconds);
  if (!together) end.rateUntil = until;
}

/**
 * Sets a flow's rates from a record whose counters cover `seconds`. They are set on arrival, not sampled on a timer,
 * which would beat against the probe's own and show zeros and doubles. `age` is the model's, in seconds.
 */
export function setRates(flow: Flow, record: FlowRecord, reversed: boolean, seconds: number, age: number): void {
  const now = Math.floor(age * TENTHS);
  setRate(reversed ? flow.server : flow.client, record.client, seconds, now);
  setRate(reversed ? flow.client : flow.server, record.server, seconds, now);
  flow.peakByteRate = Math.max(flow.peakByteRate, flow.byteRate);
  flow.peakPacketRate = Math.max(flow.peakPacketRate, flow.packetRate);
}

function addRate(sender: FlowEnd, receiver: Host, now: number, totals: RateTotals): void {
  if (sender.byteRate === 0) return;
  if (sender.rateUntil <= now) {
    sender.byteRate = sender.packetRate = 0;
    return;
  }
  const { host, byteRate, packetRate } = sender;
  host.sentRate += byteRate;
  host.packetRate += packetRate;
  receiver.receivedRate += byteRate;
  receiver.packetRate += packetRate;
  totals.packets += packetRate;
  totals.bytes += byteRate;
  if (host.network && !receiver.network) totals.uploadBytes += byteRate;
  if (!host.network && receiver.network) totals.downloadBytes += byteRate;
}

/** Lets old rates lapse, and makes each host's rate the sum of its flows'. */
export function refreshRates(flows: readonly Flow[], hosts: readonly Host[], age: number): RateTotals {
  const now = Math.floor(age * TENTHS);
  const totals = { packets: 0, bytes: 0, uploadBytes: 0, downloadBytes: 0 };
  for (const host of hosts) host.sentRate = host.receivedRate = host.packetRate = 0;
  for (const { client, server } of flows) {
    addRate(client, server.host, now, totals);
    addRate(server, client.host, now, totals);
  }
  return totals;
}
