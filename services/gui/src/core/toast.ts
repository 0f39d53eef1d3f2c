import { element } from './page.js';

const SHOWN_MS = 4000;

/** A short message that goes away by itself. Screen readers announce it. */
export function toast(text: string, level: 'good' | 'bad' = 'good'): void {
  const note = element('div', `note note-${level}`, text);
  document.getElementById('toasts')?.append(note);
  setTimeout(() => note.remove(), SHOWN_MS);
}
