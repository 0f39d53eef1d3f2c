export interface Period {
  /** The script is `NAME.lua`. */
  name: string;
  seconds: number;
}

export const PERIODS: Period[] = [
  { name: 'second', seconds: 1 },
  { name: 'minute', seconds: 60 },
  { name: 'hourly', seconds: 3600 },
  { name: 'daily', seconds: 86_400 },
];

/** When the period that holds a moment began, in Unix seconds. Hours and days follow the local clock. */
export function tickOf({ name, seconds }: Period, now: Date): number {
  if (name === 'daily') return new Date(now).setHours(0, 0, 0, 0) / 1000;
  const unix = Math.floor(now.getTime() / 1000);
  return unix - ((unix - now.getTimezoneOffset() * 60) % seconds);
}
