import { element } from './page.js';

const SHOWN_MS = 4000;
const CARRIED_OVER = 'wiretop.toast';

/** A short message that goes away by itself. Screen readers announce it. */
export function toast(text: string, level: 'good' | 'bad' = 'good'): void {
  const note = element('div', `note note-${level}`, text);
  document.getElementById('toasts')?.append(note);
  setTimeout(() => note.remove(), SHOWN_MS);
}

export function toastOnNextPage(text: string): void {
  sessionStorage.setItem(CARRIED_OVER, text);
}

export function showCarriedToast(): void {
  const text = sessionStorage.getItem(CARRIED_OVER);
  sessionStorage.removeItem(CARRIED_OVER);
  if (text) toast(text);
}
