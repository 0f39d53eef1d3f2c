import { METRICS, type Measures, type Metric, type Metrics } from '../../../../../libs/contracts/series-views.js';
import { PERIOD_SECONDS } from '../../../../../libs/flow/record.js';

// Every rate that wiretop shows of the past is made here: a sum divided by the seconds that were observed.

/** Values by the start of their step. */
export type ByStep<Value> = Map<number, Value>;

export interface Grid {
  start: number;
  step: number;
  /** The observed seconds of each step. */
  seconds: number[];
}

export function eachMetric<Value>(valueOf: (metric: Metric) => Value): Metrics<Value> {
  return Object.fromEntries(METRICS.map((metric) => [metric, valueOf(metric)])) as Metrics<Value>;
}

export function sumOf(parts: Iterable<Metrics>): Metrics {
  const total = eachMetric(() => 0);
  for (const part of parts) for (const metric of METRICS) total[metric] += part[metric];
  return total;
}

/** Takes `part` out of `whole`, in place. */
export function subtract(whole: ByStep<Metrics>, part: ByStep<Metrics>): void {
  for (const [time, taken] of part) {
    const sum = whole.get(time);
    if (sum) for (const metric of METRICS) sum[metric] -= taken[metric];
  }
}

export function measure(sums: ByStep<Metrics>, { start, step, seconds }: Grid): Measures {
  const total = sumOf(sums.values());
  const observed = seconds.reduce((sum, each) => sum + each, 0);
  const rates = eachMetric((metric) =>
    seconds.map((length, index) => (length > 0 ? (sums.get(start + index * step)?.[metric] ?? 0) / length : null)),
  );
  return {
    total,
    average: eachMetric((metric) => (observed > 0 ? total[metric] / observed : 0)),
    peak: eachMetric((metric) => rates[metric].reduce((peak: number, rate) => Math.max(peak, rate ?? 0), 0)),
    rates,
  };
}

/** As transit is billed: the highest 5% of the 5-minute points are dropped. A quiet point is a zero; a gap is no point. */
export function percentile95(sums: ByStep<Metrics>, observed: ByStep<number>): Metrics {
  const dropped = Math.floor(observed.size / 20);
  const points = [...sums];
  return eachMetric((metric) => {
    const rates = Float64Array.from(points, ([time, sum]) => sum[metric] / (observed.get(time) ?? PERIOD_SECONDS));
    return rates.sort()[rates.length - 1 - dropped] ?? 0;
  });
}
