import type { StoredGroups } from '../../../../libs/contracts/history-views.js';
import { callApi } from '../core/api.js';
import { type Context, contextOf, type Field, matching, type Suggestion } from '../core/completion.js';
import { element } from '../core/page.js';

// Completes the filter box inside `[data-completing]` with fields, operators, and the values that the range holds.

const MAX_SHOWN = 12;
const MAX_VALUES = 200;
/** Where a field's values are found, if not in the dimension of its own name. */
const DIMENSION_OF: Record<string, string> = { application: 'app' };
const HAS_VALUES = /^(host|app|application|l7|category|proto|port|country|asn|vlan|name|exporter|probe|site)$/;

function quoted(value: string | number): string {
  return /^[\w.:-]+$/.test(String(value)) ? String(value) : `"${String(value).replace(/[\\"]/g, '\\$&')}"`;
}

class Completion {
  private readonly list = element('div', 'menu-list completions');
  private readonly values = new Map<string, Suggestion[]>();
  private language: { fields: Field[]; keywords: string[] } | null = null;
  private shown: Suggestion[] = [];
  private chosen = -1;

  constructor(
    private readonly input: HTMLInputElement,
    private readonly selection: Record<string, string>,
  ) {
    Object.assign(this.list, { id: 'completions', role: 'listbox', ariaLabel: 'Completions', hidden: true });
    Object.assign(input, { role: 'combobox', ariaAutoComplete: 'list', ariaExpanded: 'false' });
    input.setAttribute('aria-controls', this.list.id);
    input.after(this.list);
    input.addEventListener('focus', () => void this.loadLanguage());
    input.addEventListener('input', () => this.suggest());
    input.addEventListener('blur', () => this.show([]));
    input.addEventListener('keydown', (event) => this.handleKey(event.key) && event.preventDefault());
    // Keeps the focus in the field.
    this.list.addEventListener('mousedown', (event) => event.preventDefault());
  }

  private get context(): Context | null {
    const before = this.input.value.slice(0, this.input.selectionStart ?? undefined);
    return this.language && contextOf(before, this.language.fields, this.language.keywords);
  }

  /** A failure leaves a plain field; applying the filter then says what is wrong. */
  private async loadLanguage(): Promise<void> {
    if (this.language) return;
    type Language = { fields: (Field & { subjects: string[] })[]; keywords: string[] };
    const answer = await callApi<Language>('GET', '/filter-fields').catch(() => null);
    this.language = answer && { ...answer, fields: answer.fields.filter(({ subjects }) => subjects.includes('flow')) };
    this.suggest();
  }

  private async loadValues(field: string): Promise<void> {
    this.values.set(field, []);
    const query = new URLSearchParams({
      ...this.selection,
      by: DIMENSION_OF[field] ?? field,
      limit: String(MAX_VALUES),
    });
    const groups = await callApi<StoredGroups>('GET', `/history/groups?${query}`).catch(() => null);
    const values = (groups?.items ?? []).flatMap(({ keys: [key], labels: [label] }) =>
      key === null ? [] : { text: quoted(key), help: label === String(key) ? '' : label },
    );
    this.values.set(field, values);
    this.suggest();
  }

  private suggest(): void {
    const { context } = this;
    if (!context || document.activeElement !== this.input) return;
    const { valuesOf = '', options, typed } = context;
    if (HAS_VALUES.test(valuesOf) && !this.values.has(valuesOf)) void this.loadValues(valuesOf);
    this.show(matching([...options, ...(this.values.get(valuesOf) ?? [])], typed).slice(0, MAX_SHOWN));
  }

  private show(suggestions: Suggestion[]): void {
    this.shown = suggestions;
    this.list.replaceChildren(
      ...suggestions.map((suggestion, index) => {
        const option = element(
          'div',
          'menu-item',
          element('code', '', suggestion.text),
          element('small', '', suggestion.help),
        );
        option.addEventListener('click', () => this.accept(suggestion));
        return Object.assign(option, { id: `completion-${index}`, role: 'option' });
      }),
    );
    this.list.hidden = suggestions.length === 0;
    this.input.ariaExpanded = String(!this.list.hidden);
    this.choose(-1);
  }

  private choose(index: number): void {
    this.list.children[this.chosen]?.removeAttribute('aria-selected');
    this.chosen = index;
    this.list.children[index]?.setAttribute('aria-selected', 'true');
    this.input.setAttribute('aria-activedescendant', this.list.children[index]?.id ?? '');
  }

  private accept({ text }: Suggestion): void {
    const caret = this.input.selectionStart ?? this.input.value.length;
    this.input.setRangeText(`${text} `, this.context?.start ?? caret, caret, 'end');
    this.suggest();
  }

  /** Enter without a choice applies the filter, and Tab with nothing typed moves on. True if the key was used. */
  private handleKey(key: string): boolean {
    const { length } = this.shown;
    if (length === 0) return false;
    const isChosen = this.chosen >= 0;
    if (key === 'ArrowDown') this.choose((this.chosen + 1) % length);
    else if (key === 'ArrowUp') this.choose((Math.max(this.chosen, 0) + length - 1) % length);
    else if (key === 'Escape') this.show([]);
    else if (key === 'Enter' && isChosen) this.accept(this.shown[this.chosen]);
    else if (key === 'Tab' && (isChosen || this.context?.typed)) this.accept(this.shown[Math.max(this.chosen, 0)]);
    else return false;
    return true;
  }
}

const holder = document.querySelector<HTMLElement>('[data-completing]');
const field = holder?.querySelector<HTMLInputElement>('input[name="filter"]');
if (holder && field) new Completion(field, JSON.parse(holder.dataset.completing ?? '{}') as Record<string, string>);
