import { z } from 'zod';
import { completenessSchema } from '../../../../libs/contracts/merged-view.js';
import { MAX_PAGE_ROWS } from '../../../../libs/contracts/traffic-queries.js';
import { MAX_FILTER_LENGTH } from '../../../../libs/filter/tokens.js';
import { parseNetwork } from '../../../../libs/net/cidr.js';

// Pieces that routes share.

export const filterSchema = z
  .string()
  .max(MAX_FILTER_LENGTH)
  .optional()
  .describe('An expression in the filter language');
export const wholeBetween = (min: number, max: number): z.ZodOptional<z.ZodCoercedNumber> =>
  z.coerce.number().int().min(min).max(max).optional();

export const limitSchema = wholeBetween(0, MAX_PAGE_ROWS).describe('Most rows to return');

/** `filter`, `sort`, `limit` and `offset`. The service that holds the table checks the first two. */
export function pageQuerySchema(
  sorts: readonly string[],
  defaultSort = 'bytes',
): z.ZodObject<{
  filter: typeof filterSchema;
  sort: z.ZodOptional<z.ZodString>;
  limit: typeof limitSchema;
  offset: typeof limitSchema;
}> {
  const sort = `KEY or -KEY (descending), of: ${sorts.join(', ')}. The default is -${defaultSort}`;
  return z.object({
    filter: filterSchema,
    sort: z.string().max(64).optional().describe(sort),
    limit: limitSchema,
    offset: z.coerce.number().int().min(0).optional().describe('Rows to skip'),
  });
}

export function pageSchema<Item extends z.ZodType>(
  item: Item,
): z.ZodObject<{ total: z.ZodNumber; items: z.ZodArray<Item> }> {
  const total = z.number().describe('Rows that match, on all pages');
  return z.object({ total, items: z.array(item), ...completenessSchema.partial().shape });
}

export const interfaceParams = z.object({ id: z.string().max(1024).describe("An interface's id, name or label") });
export type InterfaceParams = z.infer<typeof interfaceParams>;

export const nameSchema = z.string().max(512);

export const hostParams = interfaceParams.extend({ host: nameSchema.describe('An address, ADDRESS@VLAN, or a name') });
export type HostParams = z.infer<typeof hostParams>;

/** An address or a network, in its canonical spelling. An address stays one, without its /32 or /128. */
export const addressOrNetworkSchema = z.string().transform((text, context) => {
  const network = parseNetwork(text);
  if (network) return network.bits === 8 * network.bytes.length ? network.cidr.split('/')[0] : network.cidr;
  context.addIssue(`"${text.slice(0, 64)}" is not an address or a network such as 10.1.0.0/16`);
  return z.NEVER;
});
