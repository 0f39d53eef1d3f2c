import { redundancy } from './redundancy.js';
import { routing } from './routing.js';

export const ROUTING = [redundancy, routing].flat();
