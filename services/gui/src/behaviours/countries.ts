import { beforeRender } from '../core/render.js';

const regions = new Intl.DisplayNames('en', { type: 'region' });

beforeRender((root) => {
  for (const label of root.querySelectorAll<HTMLElement>('[data-country]')) {
    const code = label.dataset.country ?? '';
    if (/^[A-Z]{2}$/.test(code)) label.textContent = regions.of(code) ?? code;
  }
});
