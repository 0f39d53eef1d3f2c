import { now } from './link.js';
import type { ProbeStream } from './probe-stream.js';

/** How long a gap stays among the problems after the probe is back. */
const SHOWN_SECONDS = 3600;

const utc = (time: number): string => `${new Date(1000 * time).toISOString().slice(0, 19).replace('T', ' ')} UTC`;

/** Gives the problem to show beside a probe whose run before this one fell silent with flows still open, if any. */
export function abruptEnds(streams: ProbeStream[]): (current: ProbeStream) => string[] {
  const silent = streams.filter(({ isSilent, openFlows }) => isSilent && openFlows > 0);
  const latest = new Map(silent.sort((a, b) => a.lastHeard - b.lastHeard).map((run) => [run.identity, run]));
  return ({ identity, firstHeard }) => {
    const ended = latest.get(identity);
    if (!ended || ended.lastHeard > firstHeard || now() - firstHeard > SHOWN_SECONDS) return [];
    const what = `the probe ended without closing its flows (${ended.openFlows} open) at ${utc(ended.lastHeard)}`;
    const gap = Math.round(firstHeard - ended.lastHeard);
    return [`${what}, and was back ${gap} s later: history lacks up to 5 minutes of each, and that gap`];
  };
}
