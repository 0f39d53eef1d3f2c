import { type Page } from '../../../../libs/contracts/traffic-queries.js';
import { callApi } from '../core/api.js';
import { formatValue } from '../core/format.js';
import { element, on, PREFIX } from '../core/page.js';

// The Export page: `<form data-export="/interfaces/ID">` saves a table of the REST API as a file.

async function exportTable(form: HTMLFormElement): Promise<string> {
  const { table, filter, format } = Object.fromEntries(new FormData(form)) as Record<string, string>;
  // A refusal of the download itself would take the place of the page.
  const counting = new URLSearchParams({ filter, limit: '0' });
  const { total } = await callApi<Page<object>>('GET', `${form.dataset.export}/${table}?${counting}`);
  if (total === 0) throw new Error(`There are no ${table} to save${filter ? ' that match the filter' : ''}.`);
  const href = `${PREFIX}/api/v1${form.dataset.export}/export/${table}?${new URLSearchParams({ filter, format })}`;
  Object.assign(document.createElement('a'), { href, download: '' }).click();
  return `Saving ${formatValue(total, 'count')} ${table}.`;
}

on<'submit', HTMLFormElement>('submit', 'form[data-export]', async (form, event) => {
  event.preventDefault();
  form.ariaBusy = 'true';
  const note = await exportTable(form).then(
    (done) => element('div', 'note note-good', done),
    (error: Error) => element('div', 'note note-bad', error.message),
  );
  form.querySelector('.form-result')?.replaceChildren(note);
  form.ariaBusy = null;
});
