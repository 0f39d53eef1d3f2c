import { z } from 'zod';
import { exportsReportSchema } from '../../exports/status.js';
import { MAX_REPORT_ENTRIES, SOURCE_TYPES, type Batch } from '../../flow/batch.js';
import { FRAME_FAMILIES } from '../../flow/counters.js';
import type { FlowDetails } from '../../flow/details.js';
import { SIZE_BUCKETS } from '../../flow/record.js';

// The JSON parts of a batch. Keys that a later probe adds are ignored.

/** Some 500 years either side of 1970. Readers step through times by the second, which fails near 2^53. */
export const MAX_TIME = 2 ** 34;

const time = z.number().min(-MAX_TIME).max(MAX_TIME);
const count = z.number().nonnegative();
const name = z.string().max(1024);
const traffic = z.object({ packets: count, bytes: count });

export const sourceInfoSchema = z.looseObject({
  name,
  type: z.enum(SOURCE_TYPES),
  probe: name,
  site: name.nullable(),
  networks: z.array(name).max(MAX_REPORT_ENTRIES),
  expires: z.boolean(),
});

export const metaSchema: z.ZodType<Omit<Batch, 'records'>> = z.looseObject({
  source: sourceInfoSchema,
  report: z
    .looseObject({
      time,
      counters: traffic.extend({
        other: traffic,
        untracked: traffic,
        drops: count,
        cutInspections: count.default(0),
        families: z.record(z.enum(FRAME_FAMILIES), traffic),
        sizes: z.array(count).length(SIZE_BUCKETS),
      }),
      seconds: z.array(z.tuple([time, count, count])),
      nonIp: z.array(z.tuple([count, count, count, count, count])),
      activeFlows: count,
      problems: z.array(z.string()),
      done: z.boolean(),
      // Statistics of the wrong shape are left out; the traffic still counts.
      exports: exportsReportSchema.optional().catch(undefined),
    })
    .nullable(),
});

export const tablesSchema = z.tuple([z.array(z.string()), z.array(z.unknown())]);

const text = z.string();
const texts = z.array(text);
const number = z.number();
const some = <Shape extends z.ZodRawShape>(shape: Shape): z.ZodType => z.object(shape).partial();
const process = some({ pid: number, name: text, user: text, parentPid: number, parentName: text });

const detailsSchema = some({
  tunnel: z.object({ kind: text, id: number }),
  icmp: z.object({ type: number, code: number }),
  dns: some({ query: text, answers: texts, queries: z.record(text, count), repliesOk: count, repliesError: count }),
  http: some({ method: text, url: text, status: number, userAgent: text, contentType: text, forwardedFor: text }),
  tls: some({ version: text, alpn: texts, ja4: text, certificate: z.object({ names: texts }) }),
  ssh: some({ client: text, server: text }),
  dhcp: some({ hostName: text, vendorClass: text, mac: text, address: text }),
  names: z.array(z.object({ ip: text, name: text, source: z.enum(['dns', 'mdns', 'llmnr', 'netbios', 'dhcp']) })),
  risks: texts,
  routerPorts: z.object({ input: number, output: number }),
  clientProcess: process,
  serverProcess: process,
  extra: z.record(text, text),
});

/** Details of the wrong shape are left out; the flow's counters still count. */
export function checkedDetails(value: unknown): FlowDetails | null {
  return detailsSchema.validate(value) ? (value as FlowDetails) : null;
}
