import type { Alert } from './schemas.js';

/** An alert that no check raised. It has no cause to watch, so it is closed from the start. */
export function scriptAlert(given: Pick<Alert, 'id' | 'level' | 'code' | 'message'>): Alert {
  const now = Date.now() / 1000;
  return {
    ...given,
    key: `script ${given.id}`,
    type: 'script',
    ...{ interface: null, interfaceName: null, host: null, peer: null, traffic: null },
    ...{ risk: null, rule: null, value: null, limit: null, flowFilter: null },
    ...{ flowsSince: now, first: now, last: now, closed: now },
  };
}
