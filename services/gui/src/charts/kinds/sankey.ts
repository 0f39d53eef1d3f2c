import { SankeyChart } from 'echarts/charts';
import { type EChartsCoreOption, use } from 'echarts/core';
import { formatValue, type Unit } from '../../core/format.js';
import { type Palette, tooltip } from '../chart-kind.js';

use([SankeyChart]);

/** Pixels of height for each band, below which labels would collide. The largest bands come first. */
const MIN_BAND_PITCH = 24;

interface End {
  key: string;
  label: string;
  href: string;
}

interface Talk {
  from: End;
  to: End;
  value: number;
  href: string;
}

interface Hovered {
  data: { title: string };
  value: number;
}

export function option(data: { unit: Unit; links: Talk[] }, palette: Palette, holder: HTMLElement): EChartsCoreOption {
  const narrow = holder.clientWidth < 560;
  const labelWidth = narrow ? holder.clientWidth * 0.42 : Math.min(190, holder.clientWidth * 0.24);
  const nodes = new Map<string, object>();
  let senders = 0;

  // A host on both sides is two nodes, since the layout allows no cycle.
  function nodeOf({ key, label, href }: End, side: 'left' | 'right'): string {
    const name = `${side} ${key}`;
    if (!nodes.has(name)) {
      const color = side === 'left' ? palette.series[senders++ % palette.series.length] : palette.other;
      const inwards = side === 'left' ? 'right' : 'left';
      nodes.set(name, { name, title: label, href, itemStyle: { color }, label: { position: narrow ? inwards : side } });
    }
    return name;
  }

  const links = data.links.slice(0, holder.clientHeight / MIN_BAND_PITCH).map(({ from, to, value, href }) => ({
    source: nodeOf(from, 'left'),
    target: nodeOf(to, 'right'),
    title: `${from.label} → ${to.label}`,
    value,
    href,
  }));
  const margin = narrow ? 0 : labelWidth + 8;
  return {
    tooltip: {
      formatter: (item: Hovered) => tooltip(item.data.title, [['Traffic', formatValue(item.value, data.unit)]]),
    },
    series: {
      type: 'sankey',
      id: 'talkers',
      left: margin,
      right: margin,
      top: 8,
      bottom: 10,
      nodeWidth: 8,
      nodeGap: 14,
      // Keeps the largest first, so that bands do not swap places at each update.
      layoutIterations: 0,
      draggable: false,
      emphasis: { focus: 'adjacency' },
      lineStyle: { color: 'source', opacity: 0.32 },
      label: {
        color: palette.text,
        width: labelWidth,
        overflow: 'truncate',
        formatter: (item: Hovered) => item.data.title,
      },
      data: [...nodes.values()],
      links,
    },
  };
}
