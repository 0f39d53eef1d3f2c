import { LEVELS, rankOf } from '../../../../../libs/alerts/kinds.js';
import type { AlertView } from '../../../../../libs/alerts/schemas.js';
import type { Page } from '../../../../../libs/contracts/traffic-queries.js';
import type { AlertCounts } from '../../alerts/alert-counts.js';
import type { Run } from '../run.js';
import { escapeHtml } from '../templates/html.js';
import { bind, number, text, type Subject } from './binding.js';
import { change, lookUp } from './rest.js';
import { selected } from './selection.js';

/** As in ntopng. */
const MAX_QUEUED_AT_ONCE = 32;
const MAX_MESSAGE_LENGTH = 1000;

function queued(run: Run, offset: number, limit: number): AlertView[] {
  return lookUp<Page<AlertView>>(run, '/alerts', { offset, limit })?.items ?? [];
}

/** Scripts print the message as HTML. */
function rawAlert({ first, level, code, message }: AlertView): string {
  return [Math.floor(first), rankOf(level), code, escapeHtml(message)].join('|');
}

/** Interface id to the counts of its hosts. */
const knownCounts = (): Map<number | undefined, AlertCounts['hosts']> => new Map();

/** Counts the alerts of hosts on the selected interface. A script asks once, however many hosts it reads. */
export function alertCounter(run: Run): (host: { key: string }) => number {
  const [known, id] = [run.once(knownCounts), selected(run)?.id];
  if (!known.has(id))
    known.set(id, lookUp<AlertCounts>(run, '/alert-counts', { interface: id, byHost: 'true' })?.hosts);
  const counts = known.get(id);
  return ({ key }) => counts?.[key] ?? 0;
}

export const alerts: Subject = {
  title: 'Alerts',
  bindings: [
    bind({
      name: 'ntop.getNumQueuedAlerts',
      doc: 'The number of alerts, open and closed, on all interfaces.',
      call: (_, run) => lookUp<AlertCounts>(run, '/alert-counts')?.total ?? 0,
    }),
    bind({
      name: 'ntop.getQueuedAlerts',
      params: { start: number, count: number },
      doc:
        `Up to ${MAX_QUEUED_AT_ONCE} alerts, newest first, in a table indexed from 0. Each is its time, level, type ` +
        'and message, joined by vertical bars. The message is escaped for HTML.',
      call: ({ start, count }, run) =>
        new Map(queued(run, start, Math.min(count, MAX_QUEUED_AT_ONCE)).map((alert, at) => [at, rawAlert(alert)])),
    }),
    bind({
      name: 'ntop.queueAlert',
      params: { level: number, type: number, message: text },
      doc:
        'Raises and delivers an alert. `level` is 0 for info, 1 for warning or 2 for error. This and the next two ' +
        'return true, or nil. For administrators.',
      call({ level, type: code, message }, run) {
        const alert = { level: LEVELS[level], code, message: message.slice(0, MAX_MESSAGE_LENGTH) };
        return change(run, 'POST', '/alerts', alert) || null;
      },
    }),
    bind({
      name: 'ntop.deleteQueuedAlert',
      params: { index: number },
      doc: 'Deletes the alert at a position; the newest is 0.',
      call: ({ index }, run) => queued(run, index, 1).some(({ id }) => change(run, 'DELETE', `/alerts/${id}`)) || null,
    }),
    bind({
      name: 'ntop.flushAllQueuedAlerts',
      doc: 'Deletes every alert.',
      call: (_, run) => change(run, 'DELETE', '/alerts') || null,
    }),
  ],
};
