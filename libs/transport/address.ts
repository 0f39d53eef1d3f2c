/** A `c` after the port turns an endpoint round: the collector listens there, and the sender connects. */
export function isReversed(endpoint: string): boolean {
  return /^(?:tcp|zmq):\/\/.*:\d+c$/.test(endpoint);
}

/** As libzmq wants it. `zmq://` is nProbe's spelling of `tcp://`. */
export function socketAddress(endpoint: string): string {
  return (isReversed(endpoint) ? endpoint.slice(0, -1) : endpoint).replace(/^zmq:/, 'tcp:');
}

/** It never leaves the machine, so it is not encrypted. */
export function isLocal(endpoint: string): boolean {
  return endpoint.startsWith('ipc://');
}
