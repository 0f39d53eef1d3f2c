import { UserError } from '../runtime/errors.js';

/** `dns://HOST:PORT`: each address of the host is a probe that listens on the port. */
export interface DiscoveryName {
  endpoint: string;
  host: string;
  port: number;
}

/** Null for an interface whose endpoints are fixed. */
export function discoveryNameOf(endpoints: readonly string[]): DiscoveryName | null {
  const endpoint = endpoints.find((each) => each.startsWith('dns://'));
  if (!endpoint) return null;
  if (endpoints.length > 1) throw new UserError(`${endpoint} cannot share an interface. Give it an -i of its own.`);
  const [, host, port] = /^dns:\/\/((?:[\w-]{1,63}\.)*[\w-]{1,63}\.?):(\d{1,5})$/.exec(endpoint) ?? [];
  if (!host || Number(port) < 1 || Number(port) > 65535) {
    throw new UserError(`"${endpoint}" is not a name and a port. Write it like dns://probes.example.org:5556.`);
  }
  return { endpoint, host, port: Number(port) };
}
