import { getInstanceByDom } from 'echarts/core';

export interface TimeAxis {
  /** The Unix seconds under a position, counted from the chart's left edge and kept within its data. */
  timeAt(x: number): number;
  positionOf(time: number): number;
  holds(x: number, y: number): boolean;
}

/** Null until the chart is drawn. */
export function timeAxisOf(holder: HTMLElement, from: number, to: number): TimeAxis | null {
  const chart = getInstanceByDom(holder);
  if (!chart?.getOption()) return null;
  const axis = { xAxisIndex: 0 };
  return {
    timeAt: (x) => Math.min(to, Math.max(from, chart.convertFromPixel(axis, x) / 1000)),
    positionOf: (time) => chart.convertToPixel(axis, time * 1000),
    holds: (x, y) => chart.containPixel({ gridIndex: 0 }, [x, y]),
  };
}
