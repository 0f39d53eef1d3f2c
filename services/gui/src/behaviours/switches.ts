import { callApi } from '../core/api.js';
import { isPaused, refreshPage, setPaused } from '../core/live.js';
import { on } from '../core/page.js';
import { redraw } from '../core/render.js';
import { applyTheme, currentTheme, systemDarkMode, writeSetting } from '../core/settings.js';
import { toast } from '../core/toast.js';

// The controls of the top bar.

function showTheme(): void {
  applyTheme();
  redraw();
}

systemDarkMode.addEventListener('change', showTheme);

on('click', '#theme', () => {
  writeSetting('theme', currentTheme() === 'dark' ? 'light' : 'dark');
  showTheme();
});

on('click', '[data-units]', (chosen) => {
  writeSetting('units', chosen.dataset.units ?? 'bits');
  for (const button of document.querySelectorAll('[data-units]')) {
    button.setAttribute('aria-pressed', String(button === chosen));
  }
  return refreshPage();
});

on('click', '#pause', (button) => {
  setPaused(!isPaused());
  button.setAttribute('aria-pressed', String(isPaused()));
});

async function rememberInterface(link: HTMLElement): Promise<void> {
  const choice = { interface: Number(link.dataset.interface) };
  await callApi('PATCH', '/me', choice).catch((error: Error) => toast(error.message, 'bad'));
}

on<'click', HTMLAnchorElement>('click', 'a[data-interface]', async (link, event) => {
  if (event.ctrlKey || event.metaKey || event.shiftKey) return;
  event.preventDefault();
  // The link names the interface, so it works even if the choice cannot be remembered.
  await rememberInterface(link);
  location.assign(link.href);
});

// Where set_active_interface.lua leads.
const shownInterface = document.querySelector<HTMLElement>('a[data-interface][aria-current]');
if (location.hash === '#selected' && shownInterface) void rememberInterface(shownInterface);
