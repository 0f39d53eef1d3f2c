import { UNKNOWN_PROTOCOL, type FlowRecord, type FlowSide } from '../../../../libs/flow/record.js';
import { ipProtocolName } from '../../../../libs/net/ip-protocols.js';
import { isV6 } from '../../../../libs/net/ip.js';
import { printable } from '../../../../libs/text/printable.js';
import type { Printer } from './printer.js';
import { bytesOf, packetsOf, type Summary } from './summary.js';

const LISTED_APPLICATIONS = 10;

type Column<Row> = [heading: string, align: 'left' | 'right', cell: (row: Row) => string];

export function grouped(count: number): string {
  return String(count).replace(/\B(?=(\d{3})+$)/g, ',');
}

function counted(count: number, noun: string): string {
  return `${grouped(count)} ${noun}${count === 1 ? '' : 's'}`;
}

function endpoint({ ip, port }: FlowSide): string {
  if (port === 0) return ip;
  return isV6(ip) ? `[${ip}]:${port}` : `${ip}:${port}`;
}

function application({ l7, app, confidence }: FlowRecord): string {
  const name = app ? `${l7}.${app}` : l7;
  return confidence === 'guess' && name !== UNKNOWN_PROTOCOL ? `${name} (guess)` : name;
}

const FLOW_COLUMNS: Column<FlowRecord>[] = [
  ['CLIENT', 'left', (flow) => endpoint(flow.client)],
  ['SERVER', 'left', (flow) => endpoint(flow.server)],
  ['PROTO', 'left', (flow) => ipProtocolName(flow.proto)],
  ['VLAN', 'right', (flow) => (flow.vlan === 0 ? '' : String(flow.vlan))],
  ['PACKETS', 'right', (flow) => grouped(packetsOf(flow))],
  ['BYTES', 'right', (flow) => grouped(bytesOf(flow))],
  ['SECONDS', 'right', (flow) => (flow.last - flow.first).toFixed(1)],
  ['APPLICATION', 'left', application],
  ['HOST', 'left', (flow) => flow.host ?? ''],
];

const APPLICATION_COLUMNS: Column<ReturnType<Summary['byApplication']>[number]>[] = [
  ['APPLICATION', 'left', ([name]) => name],
  ['FLOWS', 'right', ([, totals]) => grouped(totals.flows)],
  ['PACKETS', 'right', ([, totals]) => grouped(totals.packets)],
  ['BYTES', 'right', ([, totals]) => grouped(totals.bytes)],
];

/** Columns that are empty throughout are left out. */
function table<Row>(columns: Column<Row>[], rows: Row[]): string {
  const padded = columns.flatMap(([heading, align, cell]) => {
    const cells = rows.map((row) => printable(cell(row)));
    if (!cells.some(Boolean)) return [];
    const width = cells.reduce((widest, text) => Math.max(widest, text.length), heading.length);
    return [[heading, ...cells].map((text) => (align === 'left' ? text.padEnd(width) : text.padStart(width)))];
  });
  if (padded.length === 0) return '';
  const lines = padded[0].map((_, line) => padded.map((cells) => cells[line]).join('  '));
  return `${lines.map((line) => line.trimEnd()).join('\n')}\n\n`;
}

function totalsLine({ counters, flows }: Summary, shown: number): string {
  const { packets, bytes, other } = counters;
  const largest = shown < flows ? ` (the ${grouped(shown)} largest are shown)` : '';
  const rest =
    other.packets > 0 ? `; in no flow: ${counted(other.packets, 'packet')}, ${counted(other.bytes, 'byte')}` : '';
  return `${counted(packets, 'packet')}, ${counted(bytes, 'byte')}, ${counted(flows, 'flow')}${largest}${rest}\n`;
}

/** The largest flows and applications. It holds at most twice `limit` flows, however many pass. */
export class TablePrinter implements Printer {
  private largest: FlowRecord[] = [];

  constructor(private readonly limit: number) {}

  flows(flows: FlowRecord[]): string {
    for (const flow of flows) if (this.largest.push(flow) > 2 * this.limit) this.prune();
    return '';
  }

  end(summary: Summary): string {
    this.prune();
    const applications = summary.byApplication().slice(0, LISTED_APPLICATIONS);
    return (
      table(FLOW_COLUMNS, this.largest) +
      table(APPLICATION_COLUMNS, applications) +
      totalsLine(summary, this.largest.length)
    );
  }

  private prune(): void {
    this.largest = this.largest.sort((a, b) => bytesOf(b) - bytesOf(a)).slice(0, this.limit);
  }
}
