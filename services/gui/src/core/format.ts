import { currentUnits } from './settings.js';

// The browser's twin of scripts/lua/modules/ui/format.lua, for what charts draw.

/** `rate` is in bytes a second, and follows the bits or bytes switch. */
export type Unit = 'bytes' | 'rate' | 'packetRate' | 'count';

const PREFIXES = ['', 'k', 'M', 'G', 'T', 'P'];

function scaled(value: number, unit: string): string {
  let step = 0;
  // 999.5 would round to four digits.
  for (; Math.abs(value) >= 999.5 && step < PREFIXES.length - 1; step++) value /= 1000;
  return `${Number(value.toPrecision(3))} ${PREFIXES[step]}${unit}`;
}

export function formatValue(value: number, unit: Unit): string {
  if (unit === 'bytes') return scaled(value, 'B');
  if (unit === 'packetRate') return scaled(value, 'pkt/s');
  if (unit === 'rate') return currentUnits() === 'bits' ? scaled(value * 8, 'bit/s') : scaled(value, 'B/s');
  return value.toLocaleString('en-US', { maximumFractionDigits: 2 });
}

const twoDigits = (value: number): string => String(value).padStart(2, '0');

/** `2024-05-17 14:03:09` in the browser's zone. */
export function formatTime(seconds: number): string {
  const time = new Date(seconds * 1000);
  const day = [time.getFullYear(), time.getMonth() + 1, time.getDate()].map(twoDigits).join('-');
  return `${day} ${[time.getHours(), time.getMinutes(), time.getSeconds()].map(twoDigits).join(':')}`;
}
