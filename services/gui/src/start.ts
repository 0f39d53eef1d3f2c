// Runs after every behaviour has registered its hooks.
import { startLiveUpdates } from './core/live.js';
import { renderFirstPage } from './core/render.js';
import { showCarriedToast } from './core/toast.js';

renderFirstPage();
showCarriedToast();
startLiveUpdates();
