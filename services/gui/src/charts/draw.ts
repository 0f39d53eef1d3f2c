import { TooltipComponent } from 'echarts/components';
import { type EChartsType, init, use } from 'echarts/core';
import { LabelLayout } from 'echarts/features';
import { CanvasRenderer } from 'echarts/renderers';
import { currentTheme, currentUnits } from '../core/settings.js';
import { type ChartKind, readPalette } from './chart-kind.js';

use([CanvasRenderer, TooltipComponent, LabelLayout]);

interface Drawn {
  chart: EChartsType;
  kind: string;
  /** All that the picture depends on. An update that leaves it unchanged draws nothing. */
  signature: string;
}

const drawn = new Map<HTMLElement, Drawn>();

const resizes = new ResizeObserver((entries) => {
  for (const holder of entries.map((entry) => entry.target as HTMLElement)) {
    drawn.get(holder)?.chart.resize();
    void draw(holder);
  }
});

function create(holder: HTMLElement, name: string, kind: ChartKind): Drawn {
  const chart = init(holder);
  chart.on('click', ({ data }) => {
    const href = (data as { href?: string } | undefined)?.href;
    if (href) location.assign(href);
  });
  kind.attach?.(chart, holder);
  const entry = { chart, kind: name, signature: '' };
  drawn.set(holder, entry);
  resizes.observe(holder);
  return entry;
}

async function draw(holder: HTMLElement): Promise<void> {
  const { chart: name = '', series = '{}' } = holder.dataset;
  // The bundler makes a chunk of each file that this path can name.
  const kind = (await import(`./kinds/${name}.ts`)) as ChartKind;
  if (!holder.isConnected) return;
  const entry = drawn.get(holder) ?? create(holder, name, kind);
  const signature = [currentTheme(), currentUnits(), holder.clientWidth, series].join();
  if (entry.signature === signature) return;
  entry.signature = signature;
  const palette = readPalette();
  const option = await kind.option(JSON.parse(series), palette, holder);
  entry.chart.setOption(
    {
      animation: false,
      color: palette.series,
      textStyle: { color: palette.muted, fontFamily: getComputedStyle(holder).fontFamily },
      ...option,
      tooltip: {
        confine: true,
        backgroundColor: palette.surface,
        borderColor: palette.line,
        padding: [6, 10],
        show: option.tooltip !== undefined,
        ...(option.tooltip as object | undefined),
      },
    },
    { replaceMerge: 'series' },
  );
}

export async function drawCharts(holders: HTMLElement[]): Promise<void> {
  for (const [holder, { chart, kind }] of drawn) {
    if (holder.isConnected && holder.dataset.chart === kind) continue;
    resizes.unobserve(holder);
    chart.dispose();
    drawn.delete(holder);
  }
  // Text on a canvas is not drawn again when its font arrives.
  await document.fonts.ready;
  await Promise.all(holders.map(draw));
}
