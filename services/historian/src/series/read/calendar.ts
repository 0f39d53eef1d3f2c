import { DateTime } from 'luxon';
import { QueryError } from '../../../../../libs/contracts/query-error.js';
import type { CalendarSpan, UsagePeriod } from '../../../../../libs/contracts/series-views.js';

/** Days, weeks from Monday, or months, as a time zone has them. */
export class Calendar {
  constructor(
    private readonly period: UsagePeriod,
    private readonly zone: string,
  ) {
    if (DateTime.fromSeconds(0, { zone }).isValid) return;
    throw new QueryError('bad-request', `"${zone}" is not a time zone; write it like UTC or Europe/Berlin`);
  }

  /** The period that holds a moment. */
  at(time: number): CalendarSpan {
    return this.around(DateTime.fromSeconds(time, { zone: this.zone }));
  }

  /** The period that holds a day, given as YYYY-MM-DD. */
  on(date: string): CalendarSpan {
    const day = DateTime.fromISO(date, { zone: this.zone });
    if (!day.isValid) throw new QueryError('bad-request', `"${date}" is not a date; write it like 2025-03-30`);
    return this.around(day);
  }

  /** `count` periods that end with `last`, oldest first. */
  upTo(last: CalendarSpan, count: number): CalendarSpan[] {
    const spans = [last];
    while (spans.length < count) spans.unshift(this.at(spans[0].from - 1));
    return spans;
  }

  private around(moment: DateTime): CalendarSpan {
    const start = this.startOf(moment);
    const next = this.startOf(start.plus({ [this.period]: 1 }));
    return { date: start.toFormat('yyyy-MM-dd'), from: start.toSeconds(), to: next.toSeconds() };
  }

  /** Where clocks go back from 01:00, midnight comes twice, and luxon may give either. The day starts at the first. */
  private startOf(moment: DateTime): DateTime {
    const start = moment.startOf(this.period);
    return DateTime.min(start, ...start.getPossibleOffsets());
  }
}
