import { beforeRender } from '../core/render.js';

// `<svg data-sparkline="KEY" data-value="N">` draws the values that KEY had in the latest updates.

const POINTS = 60;
// Of the picture's viewBox.
const WIDTH = 100;
const HEIGHT = 20;
const histories = new Map<string, number[]>();

/** The newest value is at the right edge, so the line grows to the left. */
function outline(values: number[]): string {
  const peak = Math.max(...values, 1);
  const x = (index: number): string => (WIDTH - ((values.length - 1 - index) * WIDTH) / (POINTS - 1)).toFixed(1);
  const y = (value: number): string => (HEIGHT - 1 - (value / peak) * (HEIGHT - 2)).toFixed(1);
  const line = values.map((value, index) => `${x(index)},${y(value)}`).join(' ');
  // The corners that close the area lie below the picture.
  return `${x(0)},${2 * HEIGHT} ${line} ${WIDTH + 1},${2 * HEIGHT}`;
}

beforeRender((root) => {
  const shown = new Set<string>();
  for (const svg of root.querySelectorAll<SVGElement>('[data-sparkline]')) {
    const key = svg.dataset.sparkline ?? '';
    const value = Number(svg.dataset.value);
    const values = [...(histories.get(key) ?? [value]), value].slice(-POINTS);
    histories.set(key, values);
    shown.add(key);
    svg.querySelector('polyline')?.setAttribute('points', outline(values));
  }
  for (const key of histories.keys()) if (!shown.has(key)) histories.delete(key);
});
