import type { Alert } from '../../../../libs/alerts/schemas.js';

/** A cause may be noticed this much sooner than last time: a round of a file. */
const SLACK_SECONDS = 60;

type Episode = Pick<Alert, 'id' | 'first' | 'last'>;

/**
 * The closed alerts from earlier readings of a file, so that another reading raises no second copies.
 * Their times cannot be matched exactly: a slow reading has more rounds, and so notices causes at other moments.
 */
export class PastAlerts {
  private readonly byKey = new Map<string, Episode[]>();

  /** Replaces what was known. */
  remember(alerts: readonly Alert[]): void {
    this.byKey.clear();
    for (const { key, id, first, last } of alerts.toSorted((a, b) => a.first - b.first)) {
      const episodes = this.byKey.get(key) ?? [];
      episodes.push({ id, first, last });
      this.byKey.set(key, episodes);
    }
  }

  /** The id of the alert that this cause had at this time, if any. */
  claim(key: string, { first, last }: Omit<Episode, 'id'>): string | undefined {
    const episodes = this.byKey.get(key) ?? [];
    const at = episodes.findIndex((past) => first <= past.last && last >= past.first - SLACK_SECONDS);
    return at < 0 ? undefined : episodes.splice(at, 1)[0].id;
  }
}
