import { element } from '../core/page.js';
import { afterRender } from '../core/render.js';

// The chart library is fetched only by pages that have a chart.

let library: Promise<typeof import('../charts/draw.js')> | undefined;

afterRender((root) => {
  const holders = [...root.querySelectorAll<HTMLElement>('[data-chart]')];
  if (holders.length === 0 && !library) return;
  library ??= import('../charts/draw.js');
  library
    .then(({ drawCharts }) => drawCharts(holders))
    .catch((error: unknown) => {
      console.error(error);
      for (const holder of holders.filter((each) => !each.hasChildNodes())) {
        holder.append(element('p', 'empty', 'This chart could not be drawn. Reload the page to try again.'));
      }
    });
});
