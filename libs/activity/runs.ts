// Sets of seconds as runs: a sorted array of start, end, start, end... An end is exclusive, and no two runs touch.

/** Adds `from` up to `to`, in place. Quick when that lies near the end, as new traffic does. */
export function addRun(runs: number[], from: number, to: number): void {
  let after = runs.length;
  while (after > 0 && runs[after - 2] > to) after -= 2;
  let first = after;
  while (first > 0 && runs[first - 1] >= from) first -= 2;
  if (first === after) {
    runs.splice(first, 0, from, to);
    return;
  }
  runs[first] = Math.min(from, runs[first]);
  runs[first + 1] = Math.max(to, runs[after - 1]);
  if (after - first > 2) runs.splice(first + 2, after - first - 2);
}

/** Joins the two runs that are closest. */
export function closeShortestPause(runs: number[]): void {
  let best = 1;
  for (let at = 3; at < runs.length - 1; at += 2) if (runs[at + 1] - runs[at] < runs[best + 1] - runs[best]) best = at;
  runs.splice(best, 2);
}

export function unionOf(a: readonly number[], b: readonly number[]): number[] {
  const union: number[] = [];
  for (let inA = 0, inB = 0; inA < a.length || inB < b.length;) {
    if (inB >= b.length || a[inA] <= b[inB]) addRun(union, a[inA++], a[inA++]);
    else addRun(union, b[inB++], b[inB++]);
  }
  return union;
}

export function secondsIn(runs: readonly number[]): number {
  let seconds = 0;
  for (let at = 0; at < runs.length; at += 2) seconds += runs[at + 1] - runs[at];
  return seconds;
}

/** The start of each active minute, in Unix seconds, to its active seconds. */
export function minutesOf(day: number, runs: readonly number[]): Record<string, number> {
  const minutes: Record<string, number> = {};
  for (let at = 0; at < runs.length; at += 2) {
    for (let minute = runs[at] - (runs[at] % 60); minute < runs[at + 1]; minute += 60) {
      const seconds = Math.min(runs[at + 1], minute + 60) - Math.max(runs[at], minute);
      minutes[day + minute] = (minutes[day + minute] ?? 0) + seconds;
    }
  }
  return minutes;
}
