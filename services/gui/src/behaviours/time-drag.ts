import type { TimeAxis } from '../charts/time-axis.js';
import { formatInterval, type Interval, setTimeField, timeFieldsOf, withParams } from '../core/intervals.js';
import { element, on, PREFIX } from '../core/page.js';
import { afterRender } from '../core/render.js';

// Dragging across any chart of time chooses an interval: to zoom in on, to explore, or to load into Historical.

const TIME_CHARTS = '[data-chart="history"], [data-chart="timeline"]';
/** A shorter move is a click. */
const MIN_DRAG_PIXELS = 6;
const EDGE_PIXELS = 8;

interface TimeChart {
  start: number;
  step: number;
  series: { values: unknown[] }[];
  /** Selects the flows behind the chart. */
  filter?: string;
  /** The parameter that a click sets to its time. */
  picks?: string;
}

interface Drag {
  holder: HTMLElement;
  chart: TimeChart;
  axis: TimeAxis;
  startX: number;
  startTime: number;
}

let timeAxes: typeof import('../charts/time-axis.js') | undefined;
let drag: Drag | null = null;
const band = element('div', 'drag-band');
const menu = element('div', 'menu-list');

function dismiss(): void {
  drag = null;
  band.remove();
  menu.remove();
}

function place(node: HTMLElement, box: Partial<Record<'left' | 'top' | 'width' | 'height', number>>): void {
  for (const [side, pixels] of Object.entries(box)) node.style.setProperty(side, `${pixels}px`);
}

/** Widened to whole steps. */
function intervalOf({ holder, axis, chart: { start, step }, startTime }: Drag, clientX: number): Interval {
  const steps = [startTime, axis.timeAt(clientX - holder.getBoundingClientRect().left)].map(
    (time) => (time - start) / step,
  );
  const first = Math.floor(Math.min(...steps));
  return { from: start + step * first, to: start + step * Math.max(first + 1, Math.ceil(Math.max(...steps))) };
}

function showBand({ holder, axis }: Drag, { from, to }: Interval): void {
  const { left, top, height } = holder.getBoundingClientRect();
  const start = axis.positionOf(from);
  place(band, { left: scrollX + left + start, top: scrollY + top, width: axis.positionOf(to) - start, height });
  document.body.append(band);
}

function showMenu({ chart }: Drag, interval: Interval, { pageX, pageY }: PointerEvent): void {
  const ifname = document.querySelector<HTMLElement>('#search')?.dataset.ifname;
  const source = new URLSearchParams(location.search).get('source') ?? undefined;
  const page = (script: string, more: object): string => withParams(`${PREFIX}/lua/${script}.lua`, { ifname, ...more });
  const zoom = document.querySelector<HTMLElement>('form[data-range]')?.dataset.range ?? page('history', {});
  const choices = [
    ['zoom-in', 'Zoom in', zoom],
    ['compass', 'Explore its flows', page('explore', { source, filter: chart.filter })],
    ['clock-history', 'Load into Historical', page('historical', { source })],
  ];
  const links = choices.map(([icon, text, address]) => {
    const link = element('a', 'menu-item', Object.assign(element('i', `bi bi-${icon}`), { ariaHidden: 'true' }), text);
    link.setAttribute('href', withParams(address, { ...interval }));
    return link;
  });
  menu.replaceChildren(element('div', 'menu-note', formatInterval(interval)), ...links);
  document.body.append(menu);
  const rightmost = document.documentElement.clientWidth - menu.offsetWidth - EDGE_PIXELS;
  place(menu, { left: Math.max(EDGE_PIXELS, Math.min(pageX + EDGE_PIXELS, rightmost)), top: pageY + EDGE_PIXELS });
  links[0].focus({ preventScroll: true });
}

function fillForm(form: HTMLElement, { from, to }: Interval): void {
  timeFieldsOf(form).forEach((field, index) => setTimeField(field, [from, to][index]));
  form.dispatchEvent(new Event('input', { bubbles: true }));
}

/** Only a page with such a chart fetches the chart library. */
function loadTimeAxes(): void {
  if (!timeAxes) void import('../charts/time-axis.js').then((loaded) => (timeAxes = loaded));
}
afterRender((root) => root.querySelector(TIME_CHARTS) && loadTimeAxes());

on('pointerdown', 'html', (_, event) => {
  if (menu.contains(event.target as Node)) return;
  const wasOpen = menu.isConnected;
  dismiss();
  const holder = (event.target as Element).closest<HTMLElement>(TIME_CHARTS);
  if (!holder || event.button !== 0) return;
  const chart = JSON.parse(holder.dataset.series ?? '{}') as TimeChart;
  // A click that closes the menu does nothing else.
  if (wasOpen) delete chart.picks;
  const axis = timeAxes?.timeAxisOf(holder, chart.start, chart.start + chart.step * chart.series[0].values.length);
  const { left, top } = holder.getBoundingClientRect();
  if (!axis?.holds(event.clientX - left, event.clientY - top)) return;
  drag = { holder, chart, axis, startX: event.clientX, startTime: axis.timeAt(event.clientX - left) };
});

on('pointermove', 'html', (_, { clientX }) => {
  if (drag && Math.abs(clientX - drag.startX) >= MIN_DRAG_PIXELS) showBand(drag, intervalOf(drag, clientX));
});

on('pointerup', 'html', (_, event) => {
  const ended = drag;
  drag = null;
  if (!ended) return;
  const form = document.querySelector<HTMLElement>('form[data-load]');
  const { picks } = ended.chart;
  if (band.isConnected && form) fillForm(form, intervalOf(ended, event.clientX));
  else if (band.isConnected) showMenu(ended, intervalOf(ended, event.clientX), event);
  else if (picks && event.pointerType === 'mouse') {
    location.assign(withParams(`${location.search}#talkers`, { [picks]: Math.floor(ended.startTime) }));
  }
});

on('pointercancel', 'html', dismiss);
on('keydown', 'html', (_, { key }) => key === 'Escape' && dismiss());
