import { networkMatcher } from '../net/cidr.js';
import type { AlertType } from './kinds.js';
import type { Mute } from './schemas.js';

/** What a mute looks at, in an alert or in what would become one. */
export interface Mutable {
  type: AlertType;
  risk?: string | null;
  host?: { ip: string } | null;
  peer?: { ip: string } | null;
}

function endMatcher(network: string | null): (end: Mutable['host']) => boolean {
  if (network === null) return () => true;
  const matches = networkMatcher([network]);
  return (end) => end !== null && end !== undefined && matches(end.ip);
}

/** A mute covers what fits all that it names. Its hosts may be at either end. */
export function muteMatcher(mutes: readonly Mute[]): (alert: Mutable) => boolean {
  const tests = mutes.map((mute) => {
    const [one, other] = [endMatcher(mute.host), endMatcher(mute.peer)];
    const risk = mute.risk?.toLowerCase();
    return (alert: Mutable): boolean =>
      (mute.type === null || mute.type === alert.type) &&
      (risk === undefined || risk === alert.risk?.toLowerCase()) &&
      ((one(alert.host) && other(alert.peer)) || (one(alert.peer) && other(alert.host)));
  });
  return (alert) => tests.some((test) => test(alert));
}
