import { Idiomorph } from 'idiomorph';

type Hook = (root: ParentNode) => void;

const beforeHooks: Hook[] = [];
const afterHooks: Hook[] = [];

/** Runs on markup from the server before it is shown: the first page, then each update. */
export function beforeRender(hook: Hook): void {
  beforeHooks.push(hook);
}

/** Runs on the document once new markup is in it, and when the theme changes. */
export function afterRender(hook: Hook): void {
  afterHooks.push(hook);
}

export function redraw(): void {
  for (const hook of afterHooks) hook(document);
}

export function renderFirstPage(): void {
  for (const hook of beforeHooks) hook(document);
  redraw();
}

const pointerCanHover = matchMedia('(hover: hover)');

function isBeingRead(rows: Element): boolean {
  return (pointerCanHover.matches && rows.matches(':hover')) || rows.querySelector(':focus-visible') !== null;
}

function holdsSelection(node: Element): boolean {
  const selection = getSelection();
  return selection !== null && !selection.isCollapsed && selection.containsNode(node, true);
}

/** Brings the figures up to date, but adds, removes and moves no row. */
function updateRowsInPlace(shown: Element, fresh: Element): void {
  const freshRows = new Map([...fresh.children].map((row) => [row.getAttribute('data-key'), row]));
  for (const row of [...shown.children]) {
    const key = row.getAttribute('data-key');
    const freshRow = key === null ? undefined : freshRows.get(key);
    if (freshRow) morph(row, freshRow);
  }
}

function shouldMorph(shown: Node, fresh: Node): boolean {
  if (!(shown instanceof HTMLElement && fresh instanceof HTMLElement)) return true;
  const bothAre = (selector: string): boolean => shown.matches(selector) && fresh.matches(selector);
  if (bothAre('form') && shown.dataset.edited !== undefined) return false;
  if (bothAre('[data-keep]')) return false;
  if (bothAre('[data-chart]')) {
    Object.assign(shown.dataset, fresh.dataset);
    return false;
  }
  if (bothAre('[data-rows], .facts') && holdsSelection(shown)) return false;
  if (bothAre('[data-rows]') && isBeingRead(shown)) {
    updateRowsInPlace(shown, fresh);
    return false;
  }
  return true;
}

function morph(shown: Element, fresh: Element): void {
  Idiomorph.morph(shown, fresh, {
    callbacks: { beforeNodeMorphed: shouldMorph, beforeAttributeUpdated: (name) => name !== 'open' },
  });
}

/** Merges each top-level element of the markup into the element of the page that has its id. */
export function renderUpdate(markup: string): void {
  const template = document.createElement('template');
  template.innerHTML = markup;
  for (const hook of beforeHooks) hook(template.content);
  for (const fresh of [...template.content.children]) {
    const shown = document.getElementById(fresh.id);
    if (shown) morph(shown, fresh);
  }
  redraw();
}
