import { RestService } from './rest.js';

export const HOST_SERVICE_CLASSES = [RestService];
