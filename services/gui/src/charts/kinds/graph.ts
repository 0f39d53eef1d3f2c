import { GraphChart } from 'echarts/charts';
import { type EChartsCoreOption, use } from 'echarts/core';
import { formatValue } from '../../core/format.js';
import { type Palette, tooltip } from '../chart-kind.js';

use([GraphChart]);

const NARROW = 440;
const LINKS_WHEN_NARROW = 20;

interface Contacts {
  /** In the order in which they stand round the ring. */
  nodes: { key: string; label: string; href: string; local: boolean; value: number }[];
  /** The largest first. */
  links: { source: string; target: string; title: string; href: string; value: number }[];
}

interface Hovered {
  data: { title: string; value: number };
}

/** A ring rather than a force layout, which would start moving again at each update. */
export function option(contacts: Contacts, palette: Palette, holder: HTMLElement): EChartsCoreOption {
  const side = Math.min(holder.clientWidth, holder.clientHeight);
  const links = contacts.links.slice(0, side < NARROW ? LINKS_WHEN_NARROW : undefined);
  const nodes = contacts.nodes.filter(({ key }) =>
    links.some(({ source, target }) => key === source || key === target),
  );
  const largest = Math.max(1, ...nodes.map((node) => node.value));
  const weight = (value: number): number => Math.sqrt(value / largest);
  const labelWidth = Math.min(120, side * 0.22);
  const diameter = side - 2 * (labelWidth + 20);
  return {
    tooltip: { formatter: ({ data }: Hovered) => tooltip(data.title, [['Traffic', formatValue(data.value, 'bytes')]]) },
    series: {
      type: 'graph',
      id: 'contacts',
      layout: 'circular',
      circular: { rotateLabel: true },
      left: 'center',
      top: 'middle',
      width: diameter,
      height: diameter,
      label: {
        show: true,
        color: palette.text,
        fontSize: side < NARROW ? 10 : 12,
        width: labelWidth,
        overflow: 'truncate',
        formatter: ({ data }: Hovered) => data.title,
      },
      lineStyle: { color: 'source', curveness: 0.3, opacity: 0.45 },
      emphasis: { focus: 'adjacency' },
      data: nodes.map(({ key, label, href, local, value }) => ({
        name: key,
        title: label,
        href,
        value,
        symbolSize: 6 + (diameter / 24) * weight(value),
        itemStyle: { color: local ? palette.accent : palette.other },
      })),
      links: links.map((link) => ({ ...link, lineStyle: { width: 1 + 6 * weight(link.value) } })),
    },
  };
}
