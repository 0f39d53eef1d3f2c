import { z } from 'zod';
import {
  HISTORY_DIMENSIONS,
  HISTORY_METRICS,
  HOST_RANKINGS,
  MAX_DIMENSIONS,
  MAX_EXPORT_ROWS,
  MAX_TOP,
} from '../../../../libs/contracts/history-queries.js';
import { FLOW_SORTS } from '../../../../libs/contracts/traffic-queries.js';
import { TABLE_FORMATS } from '../../../../libs/text/table-text.js';
import { filterSchema, pageQuerySchema, wholeBetween } from '../http/schemas.js';

const MAX_POINTS = 2000;

const time = z.coerce.number().min(0).optional();
const top = wholeBetween(1, MAX_TOP).describe('How many to return; 10 by default');

export const intervalSchema = z.object({
  interface: z
    .union([z.string().max(1024), z.number().transform(String)])
    .optional()
    .describe("An interface's id or name; the first by default"),
  from: time.describe('Unix seconds; the start of history by default'),
  to: time.describe('Unix seconds, not included; the end of history by default'),
});

export const selectionSchema = intervalSchema.extend({ filter: filterSchema });

export const flowsQuery = selectionSchema.extend(pageQuerySchema(FLOW_SORTS).shape);

export const exportQuery = selectionSchema.extend({
  format: z.enum(TABLE_FORMATS).default('csv'),
  limit: wholeBetween(1, MAX_EXPORT_ROWS).describe('Export only the first rows. Without it, too many rows are refused'),
});

export const groupsQuery = selectionSchema.extend({
  by: z
    .string()
    .transform((text) => text.split(',').map((word) => (word === 'application' ? 'app' : word)))
    .pipe(z.array(z.enum(HISTORY_DIMENSIONS)).max(MAX_DIMENSIONS))
    .describe(`Up to ${MAX_DIMENSIONS} of these, apart by commas: ${HISTORY_DIMENSIONS.join(', ')}`),
  metric: z.enum(HISTORY_METRICS).optional().describe('What ranks the groups and fills the series; bytes by default'),
  limit: top,
  points: wholeBetween(1, MAX_POINTS).describe('Adds to each group a series of at most this many points'),
});

export const hostsQuery = selectionSchema.extend({
  by: z.enum(HOST_RANKINGS).optional().describe('What ranks the hosts; bytes by default'),
  local: z.stringbool().optional().describe('Only local hosts, or only remote ones'),
  limit: top,
});

export const filterFieldsSchema = z.object({
  fields: z.array(
    z.object({
      name: z.string(),
      type: z.enum(['address', 'number', 'text', 'flag']),
      subjects: z.array(z.enum(['flow', 'host'])),
      sided: z.boolean().describe('May follow client or server'),
      operators: z.array(z.string()),
      help: z.string(),
      example: z.string(),
    }),
  ),
  keywords: z.array(z.string()),
});
