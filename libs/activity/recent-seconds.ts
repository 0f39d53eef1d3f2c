/** Few enough bits that every mask is a small integer. */
const WINDOW = 30;

/** Which of a host's latest seconds are in its timeline. Two small integers on the host spare a walk to it. */
export interface RecentSeconds {
  /** The latest marked second, counted from any fixed origin. */
  latestSecond: number;
  /** Bit `n` is the second `n` before it. */
  recentSeconds: number;
}

/** Notes the seconds `first` and `last`, and with `between` all between them. False if all were noted before. */
export function noteSeconds(owner: RecentSeconds, first: number, last: number, between: boolean): boolean {
  if (last > owner.latestSecond || owner.recentSeconds === 0) {
    const shift = last - owner.latestSecond;
    owner.recentSeconds = shift >= 0 && shift < WINDOW ? (owner.recentSeconds << shift) & ((1 << WINDOW) - 1) : 0;
    owner.latestSecond = last;
  }
  const oldest = owner.latestSecond - first;
  if (oldest >= WINDOW) return true;
  const newest = owner.latestSecond - last;
  const bits = between ? (2 << oldest) - (1 << newest) : (1 << oldest) | (1 << newest);
  const isNews = (owner.recentSeconds & bits) !== bits;
  owner.recentSeconds |= bits;
  return isNews;
}
