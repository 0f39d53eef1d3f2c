import { formatTime } from './format.js';

// Addresses and the API take Unix seconds. Only fields and labels are in the browser's zone.

export interface Interval {
  from: number;
  to: number;
}

/** The date is given once if both ends share it. */
export function formatInterval({ from, to }: Interval): string {
  const [start, end] = [from, to].map(formatTime);
  const [day] = start.split(' ');
  const text = `${start} – ${end.replace(`${day} `, '')}`;
  return to - from >= 3600 ? text.replace(/(\d\d:\d\d):\d\d/g, '$1') : text;
}

/** Shows a moment in a `datetime-local` field. */
export function setTimeField(field: HTMLInputElement, time: number): void {
  field.dataset.epoch = String(time);
  field.value = field.defaultValue = formatTime(time).replace(' ', 'T');
}

/** A field that still shows what it was given keeps that moment, even in the hour that comes twice when clocks go back. */
export function timeOfField(field: HTMLInputElement): number {
  const typed = new Date(field.value).getTime();
  return typed === new Date(field.defaultValue).getTime() ? Number(field.dataset.epoch) : typed / 1000;
}

export function timeFieldsOf(form: Element): HTMLInputElement[] {
  return [...form.querySelectorAll<HTMLInputElement>('input[data-epoch]')];
}

export function withParams(address: string, params: Record<string, string | number | undefined>): string {
  const url = new URL(address, location.href);
  for (const [name, value] of Object.entries(params))
    if (value !== undefined) url.searchParams.set(name, String(value));
  return url.href;
}
