import type { HostView } from '../../../../libs/contracts/traffic-views.js';
import { callApi } from '../core/api.js';
import { element, PREFIX } from '../core/page.js';

// Suggests hosts while the user types. Enter without a choice submits the form, which lists all matches.

const TYPING_PAUSE_MS = 120;

function suggestion(host: HostView, index: number, ifname: string): HTMLElement {
  const detail = [host.name === null ? null : host.key, host.mac].filter(Boolean).join(' · ');
  const option = element(
    'a',
    'menu-item',
    element('span', 'name', host.name ?? host.key),
    element('small', '', detail),
  );
  option.id = `suggestion-${index}`;
  option.role = 'option';
  option.tabIndex = -1;
  option.setAttribute('href', `${PREFIX}/lua/host_details.lua?${new URLSearchParams({ host: host.key, ifname })}`);
  return option;
}

function notice(text: string): HTMLElement {
  const option = element('div', 'menu-note', text);
  option.role = 'option';
  option.ariaDisabled = 'true';
  return option;
}

function attach(input: HTMLInputElement, list: HTMLElement): void {
  const ifname = input.dataset.ifname ?? '';
  let timer: number | undefined;
  let chosen: HTMLAnchorElement | undefined;

  function choose(option: HTMLAnchorElement | undefined): void {
    chosen?.removeAttribute('aria-selected');
    chosen = option;
    chosen?.setAttribute('aria-selected', 'true');
    input.setAttribute('aria-activedescendant', chosen?.id ?? '');
  }

  function show(options: HTMLElement[]): void {
    choose(undefined);
    list.replaceChildren(...options);
    list.hidden = options.length === 0;
    input.ariaExpanded = String(!list.hidden);
  }

  async function suggest(): Promise<void> {
    const text = input.value.trim();
    if (text === '') return show([]);
    const path = `/interfaces/${input.dataset.interfaceId}/search?${new URLSearchParams({ text })}`;
    const options = await callApi<HostView[]>('GET', path).then(
      (hosts) => hosts.map((host, index) => suggestion(host, index, ifname)),
      (error: Error) => [notice(error.message)],
    );
    if (text !== input.value.trim() || document.activeElement !== input) return;
    show(options.length > 0 ? options : [notice('No host in memory has this address, name or MAC.')]);
  }

  input.addEventListener('input', () => {
    clearTimeout(timer);
    timer = window.setTimeout(() => void suggest(), TYPING_PAUSE_MS);
  });
  input.addEventListener('keydown', (event) => {
    const options = [...list.querySelectorAll('a')];
    const position = chosen ? options.indexOf(chosen) : -1;
    if (event.key === 'ArrowDown') choose(options[(position + 1) % options.length]);
    else if (event.key === 'ArrowUp') choose(options.at(Math.max(position, 0) - 1));
    else if (event.key === 'Enter' && chosen) chosen.click();
    else if (event.key === 'Escape' && !list.hidden) show([]);
    else return;
    event.preventDefault();
  });
  input.addEventListener('blur', () => show([]));
  // Keeps the focus in the field, so that the list is still there when the click lands.
  list.addEventListener('mousedown', (event) => event.preventDefault());
}

const searchField = document.querySelector<HTMLInputElement>('#search');
const suggestions = document.getElementById('suggestions');
if (searchField && suggestions) attach(searchField, suggestions);
