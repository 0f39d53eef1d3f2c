import { BarChart } from 'echarts/charts';
import { GridComponent, LegendComponent } from 'echarts/components';
import { type EChartsCoreOption, use } from 'echarts/core';
import { formatValue, type Unit } from '../../core/format.js';
import { type ColourRole, type Palette, tooltip } from '../chart-kind.js';

use([BarChart, GridComponent, LegendComponent]);

interface Bars {
  unit: Unit;
  series: { name: string; colour: ColourRole }[];
  /** A value for each series; `false` is a gap. */
  bars: { label: string; title: string; values: number[] | false; href: string }[];
}

export function option({ unit, series, bars }: Bars, palette: Palette): EChartsCoreOption {
  const describe = ({ title, values }: Bars['bars'][number]): HTMLElement =>
    tooltip(
      title,
      values ? series.map(({ name }, index) => [name, formatValue(values[index], unit)]) : [['Not observed', '']],
    );
  return {
    grid: { left: 64, right: 16, top: 36, bottom: 26 },
    legend: { top: 0, icon: 'circle', textStyle: { color: palette.muted } },
    xAxis: {
      type: 'category',
      data: bars.map(({ label }) => label),
      axisLine: { lineStyle: { color: palette.line } },
      axisLabel: { color: palette.muted },
    },
    yAxis: {
      splitNumber: 3,
      splitLine: { lineStyle: { color: palette.line } },
      axisLabel: { color: palette.muted, formatter: (value: number) => formatValue(value, unit) },
    },
    tooltip: { trigger: 'axis', formatter: ([{ dataIndex }]: { dataIndex: number }[]) => describe(bars[dataIndex]) },
    series: series.map(({ name, colour }, index) => ({
      type: 'bar',
      id: name,
      name,
      stack: 'total',
      color: palette[colour],
      data: bars.map(({ values, href }) => ({ value: values ? values[index] : null, href })),
    })),
  };
}
