import { integer } from '../values.js';

export const clusterOptions = {
  discoveryInterval: integer(5, [1, 3600], 'Seconds between look-ups of the name in -i dns://HOST:PORT.'),
  takeoverAfter: integer(10, [2, 3600], 'Seconds of silence after which other collectors take over the probes of one.'),
};
