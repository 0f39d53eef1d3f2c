import { z } from 'zod';
import { parseDay } from '../../../../libs/activity/days.js';

export const dateQuery = z.object({
  date: z
    .string()
    .refine((text) => parseDay(text) !== null, 'expected a date such as 2024-03-31')
    .optional()
    .describe("A day in UTC: YYYY-MM-DD, YYYYMMDD or YYMMDD. The default is the interface's current day"),
});
export type DateQuery = z.infer<typeof dateQuery>;

export const dayIn = ({ date }: DateQuery): number | null => (date === undefined ? null : parseDay(date));
