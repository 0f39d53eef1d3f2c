import { beforeRender } from '../core/render.js';

// `<svg data-sparkline="KEY" data-value="N">` draws the values that KEY had in the latest updates.

const POINTS = 60;
const HEIGHT = 20;
const histories = new Map<string, number[]>();

function outline(values: number[]): string {
  const peak = Math.max(...values, 1);
  const start = POINTS - values.length;
  return values
    .map((value, index) => `${start + index},${(HEIGHT - 1 - (value / peak) * (HEIGHT - 2)).toFixed(1)}`)
    .join(' ');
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
