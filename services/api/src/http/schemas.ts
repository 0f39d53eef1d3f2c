import { z } from 'zod';
import { completenessSchema } from '../../../../libs/contracts/merged-view.js';
import { MAX_PAGE_ROWS } from '../../../../libs/contracts/traffic-queries.js';

// Pieces that routes share.

export const filterSchema = z.string().max(4096).optional().describe('An expression in the filter language');
export const limitSchema = z.coerce.number().int().min(0).max(MAX_PAGE_ROWS).optional().describe('Most rows to return');

/** `filter`, `sort`, `limit` and `offset`. The service that holds the table checks the first two. */
export function pageQuerySchema(sorts: readonly string[]): z.ZodObject<{
  filter: typeof filterSchema;
  sort: z.ZodOptional<z.ZodString>;
  limit: typeof limitSchema;
  offset: typeof limitSchema;
}> {
  const sort = `KEY or -KEY (descending), of: ${sorts.join(', ')}. The default is -bytes`;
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
