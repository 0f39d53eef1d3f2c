// Runs before the page is drawn, so that a dark page never flashes white.
import { applyTheme } from './core/settings.js';

applyTheme();
