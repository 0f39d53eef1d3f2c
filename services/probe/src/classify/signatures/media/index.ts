import { streaming } from './streaming.js';
import { telephony } from './telephony.js';
import { voiceApps } from './voice-apps.js';

export const MEDIA = [streaming, telephony, voiceApps].flat();
