const frame = document.querySelector<HTMLElement>('#frame');

/** What `--http-prefix` puts before every path. */
export const PREFIX = frame?.dataset.prefix ?? '';
export const CSRF_TOKEN = frame?.dataset.csrf ?? '';

/** Handles an event for every element that matches, now or after any update. */
export function on<Type extends keyof DocumentEventMap, Target extends Element = HTMLElement>(
  type: Type,
  selector: string,
  handle: (target: Target, event: DocumentEventMap[Type]) => unknown,
): void {
  document.addEventListener(type, (event) => {
    const target = event.target instanceof Element ? event.target.closest<Target>(selector) : null;
    if (target) handle(target, event);
  });
}

/** Strings among the children become text, never markup. */
export function element(tag: string, className: string, ...children: (Node | string)[]): HTMLElement {
  const node = document.createElement(tag);
  if (className) node.className = className;
  node.append(...children);
  return node;
}
