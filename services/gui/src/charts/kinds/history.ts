import { MarkAreaComponent } from 'echarts/components';
import { type EChartsCoreOption, use } from 'echarts/core';
import { formatTime, formatValue } from '../../core/format.js';
import { type Palette, tooltip } from '../chart-kind.js';
import { option as timelineOption } from './timeline.js';

// A timeline of stored points. Each is drawn level over its whole step, so that a lone one shows, and gaps are shaded.

use([MarkAreaComponent]);

type History = Parameters<typeof timelineOption>[0] & { legend?: boolean };
/** Milliseconds, and the value as plotted. */
type Point = [number, number | null];

const MAX_TOOLTIP_ROWS = 12;

/** Gives each point an end. The library's own `step` draws slanted edges between stacked areas. */
function levelled(points: Point[], stepMs: number): Point[] {
  return points.flatMap(([time, value]): Point[] => [
    [time, value],
    [time + stepMs - 1, value],
  ]);
}

function gapsOf(points: Point[], stepMs: number): [{ xAxis: number }, { xAxis: number }][] {
  const gaps: [{ xAxis: number }, { xAxis: number }][] = [];
  for (const [time] of points.filter(([, value]) => value === null)) {
    const end = gaps.at(-1)?.[1];
    if (end?.xAxis === time) end.xAxis += stepMs;
    else gaps.push([{ xAxis: time }, { xAxis: time + stepMs }]);
  }
  return gaps;
}

function tooltipAt(data: History, milliseconds: number): HTMLElement {
  const index = Math.min(data.series[0].values.length - 1, Math.floor((milliseconds / 1000 - data.start) / data.step));
  const rows = data.series.map(({ name, values }) => ({ name, value: values[index] }));
  const title = formatTime(data.start + index * data.step);
  if (typeof rows[0].value !== 'number') return tooltip(title, [['Not observed', '']]);
  const total = rows.reduce((sum, { value }) => sum + Number(value), 0);
  const shown =
    rows.length > 2 ? rows.filter(({ value }) => value).sort((a, b) => Number(b.value) - Number(a.value)) : rows;
  const all = [...shown.slice(0, MAX_TOOLTIP_ROWS), ...(rows.length > 1 ? [{ name: 'Total', value: total }] : [])];
  return tooltip(
    title,
    all.map(({ name, value }) => [name, formatValue(Number(value), data.unit)]),
  );
}

export function option(data: History, palette: Palette, holder: HTMLElement): EChartsCoreOption {
  const base = timelineOption(data, palette, holder);
  const stepMs = data.step * 1000;
  const isStack = data.series.length > 1;
  const start = data.start * 1000;
  return {
    ...base,
    ...(data.legend === false && { legend: { show: false }, grid: { ...(base.grid as object), top: 12 } }),
    xAxis: { ...(base.xAxis as object), min: start, max: start + data.series[0].values.length * stepMs },
    tooltip: {
      trigger: 'axis',
      axisPointer: { snap: false },
      formatter: ([{ axisValue }]: { axisValue: number }[]) => tooltipAt(data, axisValue),
    },
    series: (base.series as { data: Point[]; color?: string }[]).map((series, index) => ({
      ...series,
      // Names come from the network, and may repeat.
      id: String(index),
      color: series.color ?? palette.series[index % palette.series.length],
      showSymbol: false,
      lineStyle: { width: isStack ? 0 : 1.5 },
      areaStyle: { opacity: isStack ? 0.85 : 0.2 },
      data: levelled(series.data, stepMs),
      markArea: {
        silent: true,
        itemStyle: { color: palette.other, opacity: 0.14 },
        data: index === 0 ? gapsOf(series.data, stepMs) : [],
      },
    })),
  };
}
