import { MAX_PAGE_ROWS, type Page } from '../../../../libs/contracts/traffic-queries.js';
import { callApi } from '../core/api.js';
import { formatValue } from '../core/format.js';
import { element, on } from '../core/page.js';

// The Export page: `<form data-export="/interfaces/ID">` saves a table of the REST API as a file.

function save(name: string, text: string): void {
  const link = document.createElement('a');
  link.href = URL.createObjectURL(new Blob([text], { type: 'application/octet-stream' }));
  link.download = name;
  link.click();
  URL.revokeObjectURL(link.href);
}

async function exportTable(form: HTMLFormElement): Promise<string> {
  const { table, filter, format } = Object.fromEntries(new FormData(form)) as Record<string, string>;
  const query = new URLSearchParams({ filter, limit: String(MAX_PAGE_ROWS) });
  const { total, items } = await callApi<Page<object>>('GET', `${form.dataset.export}/${table}?${query}`);
  if (total === 0) throw new Error(`There are no ${table} to save${filter ? ' that match the filter' : ''}.`);
  const text = format === 'csv' ? (await import('../core/csv.js')).toCsv(items) : JSON.stringify(items);
  save(`${form.dataset.name}-${table}.${format}`, text);
  return `Saved ${formatValue(items.length, 'count')} of ${formatValue(total, 'count')} ${table}.`;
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
