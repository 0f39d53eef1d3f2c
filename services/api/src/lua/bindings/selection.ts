// Which interface a script's calls act on.
import type { InterfaceSummary } from '../../../../../libs/contracts/traffic-views.js';
import type { Run } from '../run.js';
import { lookUp } from './rest.js';

type Interface = InterfaceSummary & { down: boolean };

/** As they were when the run first asked. */
export const interfacesOf = (run: Run): Interface[] => lookUp<Interface[]>(run, '/interfaces') ?? [];

/** By id, name, label or endpoint. */
export function interfaceNamed(run: Run, wanted: string): Interface | undefined {
  const all = run.once(interfacesOf);
  return (
    all.find(({ id }) => String(id) === wanted) ??
    all.find(({ name }) => name === wanted) ??
    all.find(({ label, sources }) => label === wanted || sources.map(({ endpoint }) => endpoint).join(',') === wanted)
  );
}

/** The request's `ifname`, else the user's own choice, else the first. */
export function requestedInterface(run: Run): Interface | undefined {
  const { request } = run.job;
  if (request && !request.user) return undefined;
  const named = (wanted: string | null | undefined): Interface | undefined =>
    wanted ? interfaceNamed(run, wanted) : undefined;
  return named(request?.params.ifname) ?? named(request?.user?.ifname) ?? run.once(interfacesOf)[0];
}

export const selection = (run: Run): { current: Interface | undefined } => ({
  current: run.once(requestedInterface),
});

export const selected = (run: Run): Interface | undefined => run.once(selection).current;

/** A route under the selected interface. */
export function lookUpSelected<Body>(run: Run, path: string, query?: Record<string, unknown>): Body | undefined {
  const current = selected(run);
  return current && lookUp<Body>(run, `/interfaces/${current.id}${path}`, query);
}
