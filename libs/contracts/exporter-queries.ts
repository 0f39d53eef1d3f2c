import { z } from 'zod';
import { exporterStatusSchema, listenerStatusSchema } from '../exports/status.js';

const origin = {
  probe: z.string(),
  site: z.string().nullable(),
  source: z.string().describe('What the probe listens on'),
};

export const exporterViewSchema = exporterStatusSchema.extend(origin);

export const exportersViewSchema = z.object({
  total: z.number(),
  items: z.array(exporterViewSchema.omit({ ports: true })).describe('In order of address'),
  listeners: z.array(listenerStatusSchema.extend(origin)),
});

export type ExporterView = z.infer<typeof exporterViewSchema>;
export type ExportersView = z.infer<typeof exportersViewSchema>;

/** What a live interface answers about the routers that export to its probes. */
export interface ExporterQueries {
  exporters(query: Record<never, never>): ExportersView;
  /** If the router exports to several probes, `probe` chooses one. */
  exporter(query: { address: string; probe?: string }): ExporterView | null;
}
