import { z } from 'zod';
import {
  DEFAULT_POINTS,
  MAX_POINTS,
  MAX_TOP_POINTS,
  MAX_TOP_SERIES,
  MAX_USAGE_PERIODS,
  TOP_SUBJECTS,
  TRANSPORTS,
  USAGE_SORTS,
  USAGE_SUBJECTS,
} from '../../../../libs/contracts/series-queries.js';
import { USAGE_PERIODS } from '../../../../libs/contracts/series-views.js';
import { pageQuerySchema, wholeBetween } from '../http/schemas.js';

/** Just past the latest time that is stored. A time in milliseconds is beyond it, and so is refused. */
const MAX_TIME = 2 ** 32;

const time = z.coerce.number().min(0).max(MAX_TIME, 'expected Unix seconds').optional();
const text = z.string().max(512).optional();
const host = text.describe('A local host: an address, ADDRESS@VLAN, or a name');

const source = z.object({ interface: text.describe("An interface's id, name or label; the first by default") });

const range = source.extend({
  from: time.describe("Unix seconds. By default an hour before `to`, or the start of a file's packets"),
  to: time.describe("Unix seconds, not included. By default now, or the end of a file's packets"),
  last: wholeBetween(1, MAX_TIME).describe('Seconds before `to`, in place of `from`'),
  step: wholeBetween(1, MAX_TIME).describe('The shortest step wanted, in seconds'),
});
const pointsHelp = `The most points wanted; ${DEFAULT_POINTS} unless \`step\` is given`;

export const seriesQuery = range.extend({
  points: wholeBetween(2, MAX_POINTS).describe(pointsHelp),
  host,
  application: text.describe("One application's traffic, on the interface or with `host`"),
  transport: z
    .string()
    .toLowerCase()
    .pipe(z.enum(TRANSPORTS))
    .optional()
    .describe(`With \`host\`: ${TRANSPORTS.join(', ')}`),
  network: text.describe('A local network, by prefix or name'),
  uplink: z.stringbool().optional().describe('The traffic between local and remote hosts'),
});

export const topQuery = range.extend({
  points: wholeBetween(2, MAX_TOP_POINTS).describe(pointsHelp),
  by: z.enum(TOP_SUBJECTS).default('application'),
  host,
  limit: wholeBetween(1, MAX_TOP_SERIES).describe('How many series to return; 7 by default'),
});

export const talkersQuery = source.extend({
  from: time.describe('Unix seconds; the newest stored minute by default'),
  to: time.describe("Unix seconds, not included; the end of `from`'s minute by default"),
  limit: wholeBetween(1, 1000).describe('How many hosts to return; 20 by default'),
});

export const usageExportQuery = source.extend({
  by: z.enum(USAGE_SUBJECTS).default('host'),
  key: text.describe('Only this host, network or group'),
  group: text.describe('With by=host: only the hosts of this group'),
  period: z.enum(USAGE_PERIODS).default('day'),
  date: z.iso
    .date('expected a date such as 2025-03-30')
    .optional()
    .describe('A day in the last period; the newest by default'),
  count: wholeBetween(1, MAX_USAGE_PERIODS).describe('How many periods, counted back from that one; 1 by default'),
  zone: z.string().max(64).optional().describe('A time zone such as Europe/Berlin; --report-time-zone by default'),
  sort: pageQuerySchema(USAGE_SORTS).shape.sort,
});

export const usageQuery = usageExportQuery.extend(pageQuerySchema(USAGE_SORTS).omit({ filter: true }).shape);
