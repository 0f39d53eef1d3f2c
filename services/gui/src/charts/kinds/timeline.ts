import { LineChart } from 'echarts/charts';
import { GridComponent, LegendComponent } from 'echarts/components';
import { type EChartsCoreOption, use } from 'echarts/core';
import { formatTime, formatValue, type Unit } from '../../core/format.js';
import { currentUnits } from '../../core/settings.js';
import { type ColourRole, type Palette, tooltip } from '../chart-kind.js';

use([LineChart, GridComponent, LegendComponent]);

interface Timeline {
  unit: Unit;
  /** Unix seconds of the first value, and between values. */
  start: number;
  step: number;
  stacked?: boolean;
  /** `false` is a gap. */
  series: { name: string; colour?: ColourRole; values: (number | false)[] }[];
}

interface Hovered {
  seriesName: string;
  value: [number, number | null];
}

export function option(data: Timeline, palette: Palette, holder: HTMLElement): EChartsCoreOption {
  // Plotted in the unit on show, so that the axis has round numbers in it.
  const scale = data.unit === 'rate' && currentUnits() === 'bits' ? 8 : 1;
  const format = (value: number | null): string => (value === null ? 'no data' : formatValue(value / scale, data.unit));
  const hasLegend = data.series.length > 1;
  return {
    grid: { left: 76, right: 16, top: hasLegend ? 36 : 12, bottom: 26 },
    legend: { show: hasLegend, type: 'scroll', top: 0, icon: 'circle', textStyle: { color: palette.muted } },
    xAxis: {
      type: 'time',
      splitNumber: Math.max(2, Math.floor(holder.clientWidth / 160)),
      axisLine: { lineStyle: { color: palette.line } },
      axisTick: { show: false },
      axisLabel: { color: palette.muted, hideOverlap: true },
    },
    yAxis: {
      type: 'value',
      splitNumber: 3,
      splitLine: { lineStyle: { color: palette.line } },
      axisLabel: { color: palette.muted, formatter: format },
    },
    tooltip: {
      trigger: 'axis',
      formatter: (points: Hovered[]) =>
        tooltip(
          formatTime(points[0].value[0] / 1000),
          points.map(({ seriesName, value }) => [seriesName, format(value[1])]),
        ),
    },
    series: data.series.map(({ name, colour, values }) => ({
      type: 'line',
      id: name,
      name,
      color: colour && palette[colour],
      stack: data.stacked ? 'total' : undefined,
      showSymbol: values.length === 1,
      lineStyle: { width: 1.5 },
      areaStyle: { opacity: data.stacked ? 0.45 : 0.14 },
      emphasis: { disabled: true },
      data: values.map((value, index) => [
        (data.start + index * data.step) * 1000,
        value === false ? null : value * scale,
      ]),
    })),
  };
}
