import { PieChart } from 'echarts/charts';
import { type EChartsCoreOption, use } from 'echarts/core';
import { formatValue, type Unit } from '../../core/format.js';
import { type Palette, tooltip } from '../chart-kind.js';

use([PieChart]);

interface Slice {
  name: string;
  value: number;
  href?: string;
  /** Stands for all that did not get a slice. */
  other?: boolean;
}

export function option({ unit, items }: { unit: Unit; items: Slice[] }, palette: Palette): EChartsCoreOption {
  const total = items.reduce((sum, { value }) => sum + value, 0);
  const colourOf = (item: Slice, index: number): string => (!item.other && palette.series[index]) || palette.other;
  return {
    tooltip: {
      formatter: ({ data, percent }: { data: Slice; percent: number }) =>
        tooltip(data.name, [[`${percent.toFixed(1)}%`, formatValue(data.value, unit)]]),
    },
    series: {
      type: 'pie',
      id: 'shares',
      radius: ['64%', '92%'],
      itemStyle: { borderColor: palette.surface, borderWidth: 2, borderRadius: 3 },
      label: { position: 'center', color: palette.text, fontSize: 17, fontWeight: 600 },
      labelLayout: { hideOverlap: false },
      emphasis: { scaleSize: 3 },
      data: items.map((item, index) => ({
        ...item,
        itemStyle: { color: colourOf(item, index) },
        label: { show: index === 0, formatter: () => formatValue(total, unit) },
      })),
    },
  };
}
