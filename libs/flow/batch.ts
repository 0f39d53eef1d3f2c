import type { ExportsReport } from '../exports/status.js';
import type { Mac } from '../net/mac.js';
import type { SourceCounters } from './counters.js';
import type { FlowRecord } from './record.js';

export const MAX_BATCH_RECORDS = 4096;
/** The most entries in each of a report's lists. */
export const MAX_REPORT_ENTRIES = 4096;

export const SOURCE_TYPES = ['live', 'file', 'demo', 'netflow', 'zmq'] as const;
export type SourceType = (typeof SOURCE_TYPES)[number];

/** Who made a batch. */
export interface SourceInfo {
  /** The interface's name or the file's base name. */
  name: string;
  type: SourceType;
  /** The probe's name: its machine's, unless `--probe-name` is given. */
  probe: string;
  site: string | null;
  /** The interface's own addresses with their prefix lengths, such as `192.0.2.7/24`. */
  networks: string[];
  /** False for a single capture file, whose flows and hosts stay on show. */
  expires: boolean;
}

/** Traffic in one second of packet time. A second may be reported in parts, which add up. */
export type SecondTotals = [second: number, packets: number, bytes: number];

/** Frames that are not IP, by sender. */
export type NonIpTotals = [mac: Mac, vlan: number, ethertype: number, packets: number, bytes: number];

/** Closes a round of records. Every count is what was added since the previous report. */
export interface SourceReport {
  /** The source's clock in Unix seconds: packet time, which for a quiet live source follows the wall clock. */
  time: number;
  counters: SourceCounters;
  seconds: SecondTotals[];
  nonIp: NonIpTotals[];
  /** Flows in the source's table now. */
  activeFlows: number;
  /** Lasting conditions that a user should see, such as a link that is down. */
  problems: string[];
  /** All of the input has been reported. */
  done: boolean;
  /** From a source that listens to routers. Unlike the rest, its counts are running totals. */
  exports?: ExportsReport;
}

export interface Batch {
  source: SourceInfo;
  records: FlowRecord[];
  /** In the last batch of each round. */
  report: SourceReport | null;
}
