import { TreemapChart } from 'echarts/charts';
import { type EChartsCoreOption, use } from 'echarts/core';
import { formatValue, type Unit } from '../../core/format.js';
import { type Palette, tooltip } from '../chart-kind.js';

use([TreemapChart]);

interface Tile {
  name: string;
  value: number;
  href?: string;
}

interface Group {
  name: string;
  /** Stands for the world outside, and is grey. */
  other?: boolean;
  children: Tile[];
}

// Dark enough for white labels in both themes.
const FILLS = ['#2563eb', '#0f766e', '#7c3aed', '#b45309', '#be185d', '#0e7490', '#4d7c0f'];
const OTHER_FILL = '#566378';

export function option(data: { unit: Unit; groups: Group[] }, palette: Palette): EChartsCoreOption {
  const amount = (tile: Tile): string => formatValue(tile.value, data.unit);
  return {
    tooltip: { formatter: (tile: Tile) => tooltip(tile.name, [['Traffic', amount(tile)]]) },
    series: {
      type: 'treemap',
      id: 'tiles',
      left: 0,
      right: 0,
      top: 0,
      bottom: 0,
      roam: false,
      nodeClick: false,
      breadcrumb: { show: false },
      label: { color: '#fff', lineHeight: 16, formatter: (tile: Tile) => `${tile.name}\n${amount(tile)}` },
      itemStyle: { borderColor: palette.surface, borderRadius: 3 },
      levels: [
        { itemStyle: { gapWidth: 6 } },
        {
          itemStyle: { gapWidth: 2 },
          upperLabel: {
            show: true,
            height: 24,
            color: palette.text,
            fontWeight: 600,
            formatter: (tile: Tile) => tile.name,
          },
        },
      ],
      data: data.groups.map((group, index) => ({
        ...group,
        itemStyle: { color: group.other ? OTHER_FILL : FILLS[index % FILLS.length] },
      })),
    },
  };
}
