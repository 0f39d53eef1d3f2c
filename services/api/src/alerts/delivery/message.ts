import { ALERT_TYPES } from '../../../../../libs/alerts/kinds.js';
import type { Alert } from '../../../../../libs/alerts/schemas.js';
import { printable } from '../../../../../libs/text/printable.js';

export interface Message {
  event: 'opened' | 'closed' | 'test';
  alert: Alert;
}

export const SEND_LIMIT_MS = 10_000;

/** A failure that trying again will not mend. */
export class Refused extends Error {}

/** One line, whatever the network put into the alert. */
export function lineOf({ event, alert }: Message): string {
  const where = alert.interfaceName === null ? '' : ` on ${alert.interfaceName}`;
  const heading = event === 'test' ? 'Test' : ALERT_TYPES[alert.type].label;
  return printable(`[${event === 'closed' ? 'closed' : alert.level}] ${heading}${where}: ${alert.message}`);
}
