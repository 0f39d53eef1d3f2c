import { z } from 'zod';
import { parseDay } from '../../../../libs/activity/days.js';
import { interfaceParams, pageQuerySchema } from '../http/schemas.js';

export const nameSchema = z.string().max(512);

export const hostParams = interfaceParams.extend({ host: nameSchema.describe('An address, ADDRESS@VLAN, or a name') });
export type HostParams = z.infer<typeof hostParams>;

export const dateQuery = z.object({
  date: z
    .string()
    .refine((text) => parseDay(text) !== null, 'expected a date such as 2024-03-31')
    .optional()
    .describe("A day in UTC: YYYY-MM-DD, YYYYMMDD or YYMMDD. The default is the interface's current day"),
});
export type DateQuery = z.infer<typeof dateQuery>;

export const dayIn = ({ date }: DateQuery): number | null => (date === undefined ? null : parseDay(date));

/** The paging parameters of a table whose first sort key is its default. */
export function pagingSchema(sorts: readonly string[]): ReturnType<typeof pageQuerySchema> {
  const schema = pageQuerySchema(sorts);
  const sort = `KEY or -KEY (descending), of: ${sorts.join(', ')}. The default is -${sorts[0]}`;
  return schema.extend({ sort: schema.shape.sort.describe(sort) });
}
