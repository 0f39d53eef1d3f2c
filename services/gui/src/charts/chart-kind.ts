import type { EChartsCoreOption, EChartsType } from 'echarts/core';
import { element } from '../core/page.js';

/** The theme's colours, by role. */
export interface Palette {
  text: string;
  muted: string;
  line: string;
  surface: string;
  accent: string;
  sent: string;
  received: string;
  other: string;
  series: string[];
}

export type ColourRole = Exclude<keyof Palette, 'series'>;

/** What a file in kinds/ exports. A click on an item that has an `href` follows it. */
export interface ChartKind<Data = unknown> {
  option(data: Data, palette: Palette, holder: HTMLElement): EChartsCoreOption | Promise<EChartsCoreOption>;
  /** Runs once, for a chart that handles events of its own. */
  attach?(chart: EChartsType, holder: HTMLElement): void;
}

export function readPalette(): Palette {
  const style = getComputedStyle(document.documentElement);
  const colour = (name: string): string => style.getPropertyValue(`--${name}`).trim();
  return {
    text: colour('text'),
    muted: colour('muted'),
    line: colour('line'),
    surface: colour('surface'),
    accent: colour('accent'),
    sent: colour('sent'),
    received: colour('received'),
    other: colour('other'),
    series: [1, 2, 3, 4, 5, 6, 7, 8].map((number) => colour(`series-${number}`)),
  };
}

/**
 * A tooltip's content. Every `tooltip.formatter` must return this: the library's own markup has inline styles, which
 * the content security policy forbids, and a string would let a host's name in as markup.
 */
export function tooltip(title: string, rows: [label: string, value: string][]): HTMLElement {
  const lines = rows.map(([label, value]) =>
    element('div', 'tip-row', element('span', '', label), element('b', '', value)),
  );
  return element('div', 'tip', element('div', 'tip-title', title), ...lines);
}
