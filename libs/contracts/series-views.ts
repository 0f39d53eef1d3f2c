import { z } from 'zod';
import { count, textOrNull } from './fields.js';

// What queries about time series return. Times are Unix seconds; rates are per second.

/** `uplink` is the traffic between local and remote hosts. */
export const SERIES_KINDS = [
  'interface',
  'uplink',
  'application',
  'network',
  'host',
  'host-application',
  'host-transport',
] as const;
export type SeriesKind = (typeof SERIES_KINDS)[number];

const metricsOf = <Value extends z.ZodType>(value: Value): z.ZodObject<Record<Metric, Value>> =>
  z.object({ bytes: value, packets: value, sentBytes: value, receivedBytes: value });

export const METRICS = ['bytes', 'packets', 'sentBytes', 'receivedBytes'] as const;
export type Metric = (typeof METRICS)[number];
export type Metrics<Value = number> = Record<Metric, Value>;

const measuresSchema = z.object({
  total: metricsOf(count),
  average: metricsOf(count).describe('The total divided by the seconds that were observed'),
  peak: metricsOf(count).describe('The highest of `rates`'),
  rates: metricsOf(z.array(count.nullable())).describe('One for each step; null is a gap'),
});
export type Measures = z.infer<typeof measuresSchema>;

const extentSchema = z
  .object({ from: z.number(), to: z.number() })
  .nullable()
  .describe('From the oldest to the newest observed second of the interface; null if there is none');
export type Extent = z.infer<typeof extentSchema>;

const axisSchema = z.object({
  interface: z.number(),
  from: z.number().describe('The range that was read: the one asked for, widened to the stored resolution'),
  to: z.number(),
  start: z.number().describe('Start of the first step, a multiple of `step`'),
  step: z.number(),
  seconds: z.array(count).describe('For each step, the seconds of it that were observed. 0 is a gap'),
  settled: z.number().nullable().describe('While the source runs: later traffic is still being counted, and left out'),
  extent: extentSchema,
});
export type Axis = z.infer<typeof axisSchema>;

const subjectSchema = z.object({
  key: z.string().describe('A host as ADDRESS or ADDRESS@VLAN, a network, or the name of an application'),
  name: textOrNull,
});
export type Subject = z.infer<typeof subjectSchema>;

const percentileSchema = metricsOf(count).describe('The 95th percentile of the rates of the observed 5-minute points');

export const seriesSchema = axisSchema.extend({
  kind: z.enum(SERIES_KINDS),
  ...subjectSchema.shape,
  ...measuresSchema.shape,
  p95: percentileSchema.nullable(),
});
export type Series = z.infer<typeof seriesSchema>;

export const topSeriesSchema = axisSchema.extend({
  total: count.describe('How many moved traffic in the range'),
  items: z.array(subjectSchema.extend(measuresSchema.shape)),
  other: measuresSchema.describe('Those beyond the limit, and those that have no series of their own'),
});
export type TopSeries = z.infer<typeof topSeriesSchema>;

export const talkersSchema = z.object({
  from: z.number(),
  to: z.number(),
  items: z.array(subjectSchema.extend({ local: z.boolean(), bytes: count, sentBytes: count, receivedBytes: count })),
});
export type Talkers = z.infer<typeof talkersSchema>;

export const USAGE_PERIODS = ['day', 'week', 'month'] as const;
export type UsagePeriod = (typeof USAGE_PERIODS)[number];

const calendarSpanSchema = z.object({
  date: z.string().describe('Its first day in the zone, as YYYY-MM-DD'),
  from: z.number(),
  to: z.number(),
});
export type CalendarSpan = z.infer<typeof calendarSpanSchema>;

export const usageRowSchema = calendarSpanSchema.extend({
  ...subjectSchema.shape,
  ...metricsOf(count).shape,
  p95: percentileSchema,
});
export type UsageRow = z.infer<typeof usageRowSchema>;

export const usageSchema = z.object({
  interface: z.number(),
  zone: z.string(),
  period: z.enum(USAGE_PERIODS),
  periods: z.array(calendarSpanSchema.extend({ seconds: count.describe('How much of it was observed') })),
  previous: textOrNull.describe('The date of the period before these; null if nothing earlier is stored'),
  next: textOrNull,
  extent: extentSchema,
  total: count.describe('Rows on all pages'),
  items: z.array(usageRowSchema),
});
export type Usage = z.infer<typeof usageSchema>;
