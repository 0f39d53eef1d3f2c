import { fork } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import type { Options } from '../options/options.js';
import { STANDARD_INPUT, type Source } from '../options/sources.js';
import { installPath } from '../runtime/install.js';
import { environmentWithOptions } from './inherited-options.js';
import type { ProcessPlan } from './restarting-process.js';
import { socketDir } from './run-paths.js';

export interface ServicePlans {
  probes: ProcessPlan[];
  collector: ProcessPlan;
  historian: ProcessPlan;
  api: ProcessPlan;
}

function servicePlan(command: string, options: Options, name = `the ${command}`): ProcessPlan {
  const stdin = options.interface.includes(STANDARD_INPUT) ? 'inherit' : 'ignore';
  return {
    name,
    restarts: true,
    // Detached, so that Ctrl-C reaches only the supervisor, which stops the services in order.
    spawn: () =>
      fork(installPath('bin/wiretop.js'), [command], {
        env: environmentWithOptions(options),
        stdio: [stdin, 'inherit', 'inherit', 'ipc'],
        detached: true,
      }),
    started: (child, signal) => once(child, 'message', { signal }),
  };
}

/** Two captures with the same base name become `a.pcap` and `a.pcap-2`. */
function uniqueNames(sources: Source[]): string[] {
  return sources.map(({ name }, index) => {
    const earlier = sources.slice(0, index).filter((source) => source.name === name).length;
    return earlier === 0 ? name : `${name}-${earlier + 1}`;
  });
}

/** A probe for each source that needs one, and the three other services. `keepsRoot` does not apply to live capture. */
export function planServices(options: Options, sources: Source[], keepsRoot: boolean): ServicePlans {
  const shared: Options = {
    ...options,
    interface: [],
    demo: false,
    statusPort: { address: null, port: 0 },
    dontChangeUser: keepsRoot,
    collectorName: options.collectorName ?? 'collector',
  };
  const names = uniqueNames(sources);
  const probes: ProcessPlan[] = [];
  const inputs = sources.map((source, index) => {
    if (source.type === 'zmq') return (source.labelled ? `${source.name}@` : '') + source.endpoints.join(',');
    const zmq = `ipc://${join(socketDir(options.dataDir), `probe-${index}.sock`)}`;
    const input =
      source.type === 'demo' ? { demo: true } : { interface: [source.type === 'file' ? source.path : source.name] };
    const dontChangeUser = source.type === 'live' ? options.dontChangeUser : keepsRoot;
    const plan = servicePlan('probe', { ...shared, ...input, zmq, dontChangeUser }, `the probe of ${source.name}`);
    // Reading a file again from its start would count its first part twice.
    probes.push({ ...plan, restarts: source.type !== 'file' });
    return `${names[index]}@${zmq}`;
  });
  return {
    probes,
    collector: servicePlan('collector', { ...shared, interface: inputs }),
    historian: servicePlan('historian', shared),
    api: servicePlan('api', shared),
  };
}
