import { SankeyChart } from 'echarts/charts';
import { type EChartsCoreOption, use } from 'echarts/core';
import { formatValue, type Unit } from '../../core/format.js';
import { type Palette, tooltip } from '../chart-kind.js';

// A Sankey of any number of columns. A path keeps its colour from end to end: that of its series in the chart over time.

use([SankeyChart]);

interface Path {
  stops: { key: string; label: string }[];
  value: number;
  href?: string;
  other: boolean;
}

interface Hovered {
  data: { title: string };
  value: number;
}

export function option(data: { unit: Unit; paths: Path[] }, palette: Palette, holder: HTMLElement): EChartsCoreOption {
  const columns = data.paths[0]?.stops.length ?? 2;
  const nodes = new Map<string, object>();
  const links = data.paths.flatMap(({ stops, value, href, other }, rank) => {
    const color = other ? palette.other : palette.series[rank % palette.series.length];
    const title = stops.map(({ label }) => label).join(' → ');
    const names = stops.map(({ key, label }, depth) => {
      const name = `${depth} ${key}`;
      const position = depth === columns - 1 ? 'left' : 'right';
      nodes.set(name, { name, depth, title: label, itemStyle: { color: palette.muted }, label: { position } });
      return name;
    });
    return names
      .slice(1)
      .map((target, depth) => ({ source: names[depth], target, value, title, href, lineStyle: { color } }));
  });
  return {
    tooltip: {
      formatter: (item: Hovered) => tooltip(item.data.title, [['Total', formatValue(item.value, data.unit)]]),
    },
    series: {
      type: 'sankey',
      id: 'paths',
      left: 0,
      // The library throws if it is ever laid out in no width.
      width: Math.max(1, holder.clientWidth),
      top: 8,
      bottom: 10,
      nodeWidth: 6,
      nodeGap: Math.min(14, holder.clientHeight / 2 / data.paths.length),
      layoutIterations: 0,
      draggable: false,
      emphasis: { focus: 'adjacency' },
      lineStyle: { opacity: 0.42 },
      labelLayout: { hideOverlap: true },
      label: {
        color: palette.text,
        // The last two columns write into the same space.
        width: holder.clientWidth / (columns - 1) / 2 - 14,
        overflow: 'truncate',
        formatter: (item: Hovered) => item.data.title,
      },
      data: [...nodes.values()],
      links,
    },
  };
}
