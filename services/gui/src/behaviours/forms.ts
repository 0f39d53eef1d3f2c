import { callApi } from '../core/api.js';
import { refreshPage } from '../core/live.js';
import { element, on } from '../core/page.js';
import { toast, toastOnNextPage } from '../core/toast.js';

// `<form data-api="PATCH /preferences">` sends its fields as JSON. scripts/lua/modules/ui/forms.lua writes such forms.

type Field = HTMLInputElement | HTMLSelectElement | HTMLTextAreaElement;

function valueOf(field: Field): unknown {
  const type = field.dataset.type ?? field.type;
  if (field instanceof HTMLInputElement && field.type === 'checkbox') {
    return type === 'number' ? Number(field.checked) : field.checked;
  }
  if (field.value === '' && field.dataset.empty) return field.dataset.empty === 'null' ? null : undefined;
  if (type === 'number') return Number(field.value);
  if (type === 'json') return JSON.parse(field.value);
  if (type === 'list') return field.value.split(/[\s,]+/).filter(Boolean);
  if (type === 'datetime-local') return new Date(field.value).getTime() / 1000;
  return field.value;
}

function bodyOf(form: HTMLFormElement): Record<string, unknown> | undefined {
  const fields = [...form.querySelectorAll<Field>('[name]:enabled:not([type=radio]:not(:checked))')];
  return fields.length === 0 ? undefined : Object.fromEntries(fields.map((field) => [field.name, valueOf(field)]));
}

function checkRepeatedFields(form: HTMLFormElement): void {
  for (const repeat of form.querySelectorAll<HTMLInputElement>('[data-repeats]')) {
    const original = form.querySelector<HTMLInputElement>(`[name="${repeat.dataset.repeats}"]`);
    if (repeat.value !== original?.value) throw new Error('The two entries differ. Type both again.');
  }
}

function report(form: HTMLFormElement, error: Error): void {
  const output = form.querySelector('.form-result');
  if (output) output.replaceChildren(element('div', 'note note-bad', error.message));
  else toast(error.message, 'bad');
}

async function submit(form: HTMLFormElement): Promise<void> {
  const [method, path] = (form.dataset.api ?? '').split(' ');
  const { done = 'Saved', next, reveal } = form.dataset;
  checkRepeatedFields(form);
  const answer = await callApi<Record<string, unknown> | null>(method, path, bodyOf(form));
  if (next) {
    toastOnNextPage(done);
    return location.assign(next);
  }
  const secret = reveal
    ? [element('div', 'note note-good', done, element('code', 'secret', String(answer?.[reveal])))]
    : [];
  form.querySelector('.form-result')?.replaceChildren(...secret);
  if (!reveal) toast(done);
  delete form.dataset.edited;
  form.closest('details')?.removeAttribute('open');
  await refreshPage();
  form.reset();
}

// Updates leave a form alone once the user has typed in it.
on('input', 'form', (form) => (form.dataset.edited = ''));

on<'submit', HTMLFormElement>('submit', 'form[data-api]', async (form, event) => {
  event.preventDefault();
  if (form.ariaBusy === 'true' || (form.dataset.confirm && !confirm(form.dataset.confirm))) return;
  form.ariaBusy = 'true';
  await submit(form).catch((error: Error) => report(form, error));
  form.ariaBusy = null;
});
