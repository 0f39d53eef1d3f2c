// A templated record's start and end, from whichever of the five kinds of time field it has.
import { uint32 } from '../net/integers.js';
import { Field } from './elements.js';
import { timeOfUptime, type ExportHeader } from './header.js';
import type { Observation } from './observation.js';
import type { Template } from './template.js';

/** From NTP's epoch, 1900, to Unix's. */
const NTP_TO_UNIX_SECONDS = 2_208_988_800;
/** Each `LAST_` field comes right after its `FIRST_` one. */
const enum Edge {
  FIRST,
  LAST,
}

function ntpTime(record: Template, field: Field): number {
  const at = record.at(field);
  // Modulo 2^32, which carries on past the end of NTP's era in 2036.
  return ((uint32(record.data, at) - NTP_TO_UNIX_SECONDS) >>> 0) + uint32(record.data, at + 4) / 2 ** 32;
}

/** IPFIX has no uptime in its header. Without a boot time either, the flow is taken to have just ended. */
function uptimeNow(record: Template, header: ExportHeader, bootTime: number): number {
  if (header.uptime !== null) return header.uptime;
  const boot = record.number(Field.BOOT_TIME) || bootTime;
  return boot ? header.time * 1000 - boot : record.number(Field.LAST_UPTIME);
}

/** NaN if the record does not say. */
function timeOf(record: Template, edge: Edge, header: ExportHeader, bootTime: number): number {
  if (record.has(Field.FIRST_MILLISECONDS + edge)) return record.number(Field.FIRST_MILLISECONDS + edge) / 1000;
  if (record.has(Field.FIRST_NTP + edge)) return ntpTime(record, Field.FIRST_NTP + edge);
  if (record.has(Field.FIRST_SECONDS + edge)) return record.number(Field.FIRST_SECONDS + edge);
  if (record.has(Field.FIRST_UPTIME + edge)) {
    return timeOfUptime(header.time, uptimeNow(record, header, bootTime), record.number(Field.FIRST_UPTIME + edge));
  }
  return record.has(Field.FIRST_AGE + edge) ? header.time - record.number(Field.FIRST_AGE + edge) / 1e6 : NaN;
}

/** `bootTime` is in Unix milliseconds, from an options record, or 0. */
export function readTimes(record: Template, header: ExportHeader, bootTime: number, seen: Observation): void {
  if (header.uptime !== null && record.isTimedByUptime) {
    seen.first = timeOfUptime(header.time, header.uptime, record.number(Field.FIRST_UPTIME));
    seen.last = timeOfUptime(header.time, header.uptime, record.number(Field.LAST_UPTIME));
    seen.hasStart = true;
  } else readAnyTimes(record, header, bootTime, seen);
}

function readAnyTimes(record: Template, header: ExportHeader, bootTime: number, seen: Observation): void {
  const first = timeOf(record, Edge.FIRST, header, bootTime);
  const last = timeOf(record, Edge.LAST, header, bootTime);
  const duration = record.number(Field.DURATION) / 1000;
  if (!Number.isNaN(last)) seen.last = last;
  else seen.last = record.has(Field.DURATION) && !Number.isNaN(first) ? first + duration : header.time;
  seen.first = Number.isNaN(first) ? seen.last - duration : first;
  seen.hasStart = !Number.isNaN(first) || record.has(Field.DURATION);
}
