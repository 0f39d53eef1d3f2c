import { on } from '../core/page.js';

// Drop-down menus are `<details class="menu">`. On a narrow screen the side bar is a drawer.

const drawerButton = document.getElementById('drawer');

function setDrawer(open: boolean): void {
  drawerButton?.setAttribute('aria-expanded', String(open));
  document.getElementById('sidebar')?.classList.toggle('open', open);
}

function closeMenus(except: EventTarget | null): void {
  const holds = (node: Element | null): boolean => except instanceof Node && node !== null && node.contains(except);
  for (const menu of document.querySelectorAll<HTMLDetailsElement>('details.menu[open]')) {
    if (!holds(menu)) menu.open = false;
  }
  if (!holds(document.getElementById('sidebar')) && !holds(drawerButton)) setDrawer(false);
}

on('click', '#drawer', (button) => {
  const open = button.getAttribute('aria-expanded') !== 'true';
  setDrawer(open);
  if (open) document.querySelector<HTMLElement>('#sidebar a')?.focus();
});

document.addEventListener('click', (event) => closeMenus(event.target));
document.addEventListener('focusin', (event) => closeMenus(event.target));
document.addEventListener('keydown', (event) => {
  if (event.key !== 'Escape') return;
  document.querySelector<HTMLElement>('details.menu[open] > summary, #drawer[aria-expanded="true"]')?.focus();
  closeMenus(null);
});

// A tab strip scrolls sideways on a phone; the current tab starts in view.
for (const tab of document.querySelectorAll<HTMLElement>('.tabs [aria-current]')) {
  const strip = tab.parentElement;
  strip?.scrollTo(tab.offsetLeft - strip.offsetLeft - (strip.clientWidth - tab.clientWidth) / 2, 0);
}
