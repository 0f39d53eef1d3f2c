import type { FlowRecord } from '../../../../libs/flow/record.js';
import { printable } from '../../../../libs/text/printable.js';
import type { Summary } from './summary.js';

/** One of the output forms of `read`. Both methods return the text to write. */
export interface Printer {
  flows(flows: FlowRecord[]): string;
  end(summary: Summary): string;
}

/** `JSON.stringify` leaves C1 controls and direction marks as they are; their escapes are JSON too. */
export function jsonLine(value: object): string {
  return `${printable(JSON.stringify(value))}\n`;
}

export const summaryPrinter: Printer = { flows: () => '', end: jsonLine };
