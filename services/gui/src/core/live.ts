import { renderUpdate } from './render.js';

// The server renders every update. The footer says where to ask (`data-source`) and how often (`data-every`).

const RETRY_MS = 3000;
const TIMEOUT_MS = 15_000;

export type LiveState = 'live' | 'paused' | 'offline';

let timer: number | undefined;
let latestRequest = 0;
let paused = false;

const footer = (): HTMLElement | null => document.getElementById('status');

// Read once: updates of the frame alone do not say which page they are for.
const { page: pageSource, shown: firstInterface } = footer()?.dataset ?? {};

function show(state: LiveState): void {
  document.documentElement.dataset.live = state;
}

function schedule(delayMs: number): void {
  clearTimeout(timer);
  if (!paused && !document.hidden) timer = window.setTimeout(() => void update(footer()?.dataset.source), delayMs);
}

const periodMs = (): number => Number(footer()?.dataset.every ?? 1) * 1000;

async function update(source: string | undefined): Promise<void> {
  if (source === undefined) return;
  clearTimeout(timer);
  const request = ++latestRequest;
  const started = performance.now();
  const answer = await fetchUpdate(source).catch(() => undefined);
  if (request !== latestRequest) return;
  // The session has ended. Loading the page itself leads to the login form, and back here.
  if (answer === null) return location.reload();
  if (answer === undefined) {
    show('offline');
    return schedule(RETRY_MS);
  }
  renderUpdate(answer);
  // The first interface has appeared, or this one has gone, so the menus are out of date too.
  if (footer()?.dataset.shown !== firstInterface) return location.reload();
  show(paused ? 'paused' : 'live');
  // A slow server gets at least as long a rest as its answer took.
  const elapsed = performance.now() - started;
  schedule(Math.max(periodMs() - elapsed, elapsed));
}

async function fetchUpdate(source: string): Promise<string | null> {
  const response = await fetch(source, { redirect: 'manual', signal: AbortSignal.timeout(TIMEOUT_MS) });
  if (response.type === 'opaqueredirect' || response.status === 401) return null;
  if (!response.ok) throw new Error(`status ${response.status}`);
  return response.text();
}

/** Renders the page again now, even if it is paused or not a live one. */
export function refreshPage(): Promise<void> {
  return update(pageSource ?? footer()?.dataset.source);
}

export function isPaused(): boolean {
  return paused;
}

export function setPaused(pause: boolean): void {
  paused = pause;
  latestRequest++;
  show(paused ? 'paused' : 'live');
  schedule(0);
}

export function startLiveUpdates(): void {
  show('live');
  document.addEventListener('visibilitychange', () => schedule(0));
  schedule(periodMs());
}
