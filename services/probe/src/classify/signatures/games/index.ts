import { engines } from './engines.js';
import { titles } from './titles.js';
import { valve } from './valve.js';

export const GAMES = [engines, titles, valve].flat();
