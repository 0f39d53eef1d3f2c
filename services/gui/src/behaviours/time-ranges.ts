import { formatInterval, setTimeField, timeFieldsOf, timeOfField, withParams } from '../core/intervals.js';
import { on } from '../core/page.js';
import { beforeRender } from '../core/render.js';

beforeRender((root) => {
  for (const field of root.querySelectorAll<HTMLInputElement>('input[data-epoch]')) {
    setTimeField(field, Number(field.dataset.epoch));
  }
  for (const label of root.querySelectorAll<HTMLElement>('[data-interval]')) {
    const [from, to] = (label.dataset.interval ?? '').split(' ').map(Number);
    label.textContent = formatInterval({ from, to });
  }
});

on('input', 'form[data-range], form[data-load]', (form) => {
  const [from, to] = timeFieldsOf(form);
  from.setCustomValidity(timeOfField(from) < 0 ? 'Choose a time after 1970.' : '');
  to.setCustomValidity(timeOfField(to) <= timeOfField(from) ? 'The end must be after the start.' : '');
});

on('submit', 'form[data-range]', (form, event) => {
  event.preventDefault();
  const [from, to] = timeFieldsOf(form).map(timeOfField);
  location.assign(withParams(form.dataset.range ?? '', { from, to }));
});

on('focusin', 'input[list="zones"]', () => {
  const zones = new Set(['UTC', ...Intl.supportedValuesOf('timeZone')]);
  document.getElementById('zones')?.replaceChildren(...[...zones].map((zone) => new Option(zone)));
});
