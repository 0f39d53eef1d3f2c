// What a listening probe reports about the routers that send to it. Counts run from the probe's start.
import { z } from 'zod';
import { MAX_EXPORTER_PORTS, MAX_EXPORTERS } from './limits.js';

const count = z.number().nonnegative();
const text = z.string().max(1024);
const traffic = z.object({ packets: count, bytes: count });

export const exporterStatusSchema = z.object({
  address: text,
  formats: z.array(text),
  lastHeard: z.number().describe('Unix seconds'),
  clockSkew: z.number().describe("Seconds by which its clock is ahead of the probe's"),
  datagrams: count,
  records: count,
  packets: count.describe('Multiplied by the sampling rate, like bytes'),
  bytes: count,
  rate: z.object({ records: count, packets: count, bytes: count }).describe('Per second, over the last minute'),
  duplicates: traffic.describe('The part of its traffic that the interface has counted from another report'),
  samplingRates: z.array(count).describe('Those applied to its records of late'),
  assumedRateRecords: count.describe('Records that were given the default sampling rate'),
  sequenceGaps: count,
  missed: count.describe('In those gaps: records for NetFlow v5 and IPFIX, else datagrams'),
  templates: count,
  missingTemplates: z.array(z.object({ domain: count, id: count, heldSets: count })),
  droppedSets: count.describe('Data sets whose template came too late, or never'),
  malformed: count.describe('Datagrams'),
  lastFault: text.nullable(),
  unusableRecords: count.describe('Records with impossible counters'),
  retimedRecords: count.describe('Records with impossible times, which were moved to their time of export'),
  ports: z
    .array(z.object({ index: count, name: text.nullable(), in: traffic, out: traffic }))
    .max(MAX_EXPORTER_PORTS + 1)
    .describe('Index 0 stands for unknown ports, the device itself, and dropped packets'),
});

export const listenerStatusSchema = z.object({
  refused: count.describe('Datagrams from senders that are not allowed, or beyond the limit of exporters'),
  lastRefused: text.nullable(),
  dropped: count.describe('Datagrams that the kernel dropped'),
  defaultSamplingRate: count,
});

/** A report lists only some exporters, in turn. */
export const exportsReportSchema = listenerStatusSchema.extend({
  exporters: z.array(exporterStatusSchema).max(MAX_EXPORTERS),
});

export type ExporterStatus = z.infer<typeof exporterStatusSchema>;
export type ListenerStatus = z.infer<typeof listenerStatusSchema>;
export type ExportsReport = z.infer<typeof exportsReportSchema>;
