import type { OptionSpec } from '../spec.js';
import { integer, size } from '../values.js';

/** Throws unless `text` is an IANA zone, such as Asia/Kolkata. */
export function parseTimeZone(text: string): string {
  try {
    new Intl.DateTimeFormat('en', { timeZone: text });
    return text;
  } catch {
    throw new Error('expected a time zone such as UTC or Europe/Berlin');
  }
}

const reportTimeZone: OptionSpec<string | null> = {
  argument: 'ZONE',
  help: 'The time zone in which usage reports count days, weeks and months, such as Europe/Berlin.',
  fallback: null,
  fallbackText: "TZ, or the machine's zone",
  parse: parseTimeZone,
};

export const reportOptions = {
  reportTimeZone,
  seriesDays: integer(366, [1, 3660], 'Days for which time series are kept, counted from when they were written.'),
  seriesHosts: integer(10_000, [10, 100_000], 'The most local hosts of an interface that have time series.'),
  seriesSize: size('5G', 'Most disk space for the time series of one interface; 0 for no limit.'),
};
