import { formatTime } from '../core/format.js';
import { beforeRender } from '../core/render.js';

// The server writes times in UTC; only the browser knows the zone.

const ZONE = Intl.DateTimeFormat().resolvedOptions().timeZone;

beforeRender((root) => {
  for (const time of root.querySelectorAll<HTMLElement>('time[data-epoch]')) {
    time.textContent = formatTime(Number(time.dataset.epoch));
    time.title = ZONE;
  }
  for (const label of root.querySelectorAll('[data-zone]')) label.textContent = ZONE;
});
