import type { AlertWrite } from '../../../../libs/alerts/alert-store.js';
import { derivedId } from '../../../../libs/alerts/ids.js';
import { ALERT_TYPES } from '../../../../libs/alerts/kinds.js';
import type { Mutable } from '../../../../libs/alerts/mutes.js';
import type { Alert } from '../../../../libs/alerts/schemas.js';
import { printable } from '../../../../libs/text/printable.js';
import { alertHost, type Finding } from './finding.js';
import { PastAlerts } from './past-alerts.js';

/** Of one type and level, so that a stream of one kind cannot keep another from opening. */
export const MAX_OPEN_OF_A_KIND = 500;
/** Changes that wait for Redis. */
const MAX_UNSAVED = 8192;
/** An alert that merely goes on is saved again after this many seconds. */
const RESAVE_SECONDS = 10;
const MAX_MESSAGE_LENGTH = 1000;

interface Entry extends AlertWrite {
  /** When it closes, on the interface's clock. */
  until: number;
  savedLast: number;
}

export interface BookOwner {
  readonly id: number;
  readonly name: string;
  readonly isRecording: boolean;
}

const kindOf = ({ type, level }: Alert | Finding): string => `${type} ${level}`;
const keyOf = ({ type, cause }: Pick<Finding, 'type' | 'cause'>): string => `${type} ${cause}`;

/** Names from the network could otherwise reorder the text around them. */
const tidy = (message: string): string => printable(message).slice(0, MAX_MESSAGE_LENGTH);

/** Further from the limit, on the side that is at fault. */
function isWorse({ value, limit = 0 }: Finding, alert: Alert): boolean {
  if (value === undefined || alert.value === null) return false;
  return value < limit ? value < alert.value : value > alert.value;
}

/** The open alerts of one interface, and the changes that are not saved yet. Free of I/O. */
export class AlertBook {
  /** The interface's clock, as of the last sweep. */
  now = 0;
  /** Findings that opened no alert. */
  readonly counts = { dropped: 0, muted: 0 };
  readonly past = new PastAlerts();
  private isMuted: (alert: Mutable) => boolean = () => false;
  private readonly open = new Map<string, Entry>();
  private readonly openByKind = new Map<string, number>();
  private readonly unsaved = new Set<Entry>();

  constructor(private readonly owner: BookOwner) {}

  get size(): number {
    return this.open.size;
  }

  /** Takes up an alert from before a restart. Its cause has until `until` to show again. */
  restore(alert: Alert, until: number): void {
    this.add({ alert, isNew: false, until, savedLast: alert.last });
  }

  readonly report = (finding: Finding): void => {
    const entry = this.open.get(keyOf(finding));
    if (entry) this.extend(entry, finding);
    else if (this.isMuted(finding)) this.counts.muted++;
    else if (this.isFullFor(finding)) this.counts.dropped++;
    else this.start(finding);
  };

  isOpen(cause: Pick<Finding, 'type' | 'cause'>): boolean {
    return this.open.has(keyOf(cause));
  }

  close(cause: Pick<Finding, 'type' | 'cause'>): void {
    const entry = this.open.get(keyOf(cause));
    if (entry) this.end(entry);
  }

  closeWhere(test: (alert: Alert) => boolean): void {
    for (const entry of this.open.values()) if (test(entry.alert)) this.end(entry);
  }

  setMutes(isMuted: (alert: Mutable) => boolean): void {
    this.isMuted = isMuted;
    this.closeWhere(isMuted);
  }

  /** Closes the alerts whose causes have stayed away. */
  sweep(): void {
    for (const entry of this.open.values()) if (this.now > entry.until) this.end(entry);
  }

  /** Hands the changes to `write`, and keeps them for the next time if it fails. */
  async save(write: (changes: AlertWrite[]) => Promise<void>): Promise<void> {
    const entries = [...this.unsaved];
    this.unsaved.clear();
    try {
      await write(entries);
      for (const entry of entries) Object.assign(entry, { isNew: false, savedLast: entry.alert.last });
    } catch (error) {
      for (const entry of entries) this.unsaved.add(entry);
      throw error;
    }
  }

  private isFullFor(finding: Finding): boolean {
    return (this.openByKind.get(kindOf(finding)) ?? 0) >= MAX_OPEN_OF_A_KIND || this.unsaved.size >= MAX_UNSAVED;
  }

  /** A live source's packet times may be late or skewed, so its quiet time runs from now. */
  private deadlineOf({ last, quiet }: Finding): number {
    return (this.owner.isRecording ? last : this.now) + quiet;
  }

  private start(finding: Finding): void {
    const { type, level, host, peer, first, last } = finding;
    const { message, flowFilter, flowsSince = first, traffic } = finding.describe();
    const key = keyOf(finding);
    const alert: Alert = {
      id: this.past.claim(key, finding) ?? derivedId(this.owner.id, key, first, Date.now()),
      key,
      type,
      code: ALERT_TYPES[type].code,
      level,
      interface: this.owner.id,
      interfaceName: this.owner.name,
      message: tidy(message),
      host: host ? alertHost(host) : null,
      peer: peer ? alertHost(peer) : null,
      traffic: traffic ?? null,
      risk: finding.risk ?? null,
      rule: finding.rule ?? null,
      value: finding.value ?? null,
      limit: finding.limit ?? null,
      flowFilter: flowFilter ?? null,
      flowsSince,
      first,
      last,
      closed: null,
    };
    const entry = { alert, isNew: true, until: this.deadlineOf(finding), savedLast: last };
    this.add(entry);
    this.unsaved.add(entry);
  }

  private extend(entry: Entry, finding: Finding): void {
    const { alert } = entry;
    if (finding.last > alert.last) alert.last = finding.last;
    entry.until = this.deadlineOf(finding);
    const hasMorePeers = alert.peer !== null && alert.peer.ip !== finding.peer?.ip;
    if (hasMorePeers) alert.peer = null;
    if (isWorse(finding, alert)) {
      Object.assign(alert, { value: finding.value, limit: finding.limit ?? null });
      alert.message = tidy(finding.describe().message);
      this.unsaved.add(entry);
    } else if (hasMorePeers || alert.last - entry.savedLast >= RESAVE_SECONDS) {
      this.unsaved.add(entry);
    }
  }

  private add(entry: Entry): void {
    this.open.set(entry.alert.key, entry);
    this.countOpen(entry.alert, 1);
  }

  private end(entry: Entry): void {
    entry.alert.closed = Math.max(entry.alert.last, Math.min(this.now, entry.until));
    this.open.delete(entry.alert.key);
    this.countOpen(entry.alert, -1);
    this.unsaved.add(entry);
  }

  private countOpen(alert: Alert, change: number): void {
    this.openByKind.set(kindOf(alert), (this.openByKind.get(kindOf(alert)) ?? 0) + change);
  }
}
