export const DAY_SECONDS = 86_400;

/** The first second of the UTC day. */
export const dayOf = (time: number): number => Math.floor(time / DAY_SECONDS) * DAY_SECONDS;

/** YYYYMMDD. */
export const dayName = (day: number): string => new Date(1000 * day).toISOString().slice(0, 10).replaceAll('-', '');

/** Reads YYYY-MM-DD, YYYYMMDD or YYMMDD. Null if it is no date. */
export function parseDay(text: string): number | null {
  const [, century = '20', year, month, date] = /^(\d\d)??(\d\d)-?(\d\d)-?(\d\d)$/.exec(text) ?? [];
  const day = Date.parse(`${century}${year}-${month}-${date}T00:00:00Z`) / 1000;
  return day >= 0 && dayName(day).endsWith(date) ? day : null;
}
