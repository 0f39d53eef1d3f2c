import { z } from 'zod';
import { completenessSchema } from '../../../../libs/contracts/merged-view.js';
import type { Scope } from '../../../../libs/contracts/traffic-queries.js';
import { interfaceSummarySchema, type InterfaceDetails } from '../../../../libs/contracts/traffic-views.js';
import { networkMatcher } from '../../../../libs/net/cidr.js';
import type { RegisteredInterface } from '../../../../libs/redis/interface-registry.js';

// A user with allowed networks sees an interface's totals, which name nobody, but no address from elsewhere.

export const interfaceSchema = interfaceSummarySchema.extend({
  down: z.boolean().describe('Its service has stopped reporting; the figures are the last that it gave'),
  ...completenessSchema.partial().shape,
});
export type InterfaceView = z.infer<typeof interfaceSchema>;

const UNDISCLOSED = 'this interface has a problem; an administrator can see which';

export function interfaceView({ summary, owner, down }: RegisteredInterface, scope: Scope): InterfaceView {
  const problems = down ? [`${owner} is not running`, ...summary.problems] : summary.problems;
  if (!scope) return { ...summary, down, problems };
  // Endpoints and problems name probes and routers by address.
  const sources = summary.sources.map((source, index) => ({
    ...source,
    endpoint: `source ${index + 1}`,
    source: null,
    probe: null,
    problems: [],
  }));
  return { ...summary, down, sources, problems: problems.length > 0 ? [UNDISCLOSED] : [] };
}

export function detailsView(details: InterfaceDetails, scope: Scope): InterfaceDetails {
  if (!scope) return details;
  const firstAddress = (cidr: string): string => cidr.split('/')[0];
  const isAllowed = networkMatcher(scope);
  const overlaps = (cidr: string): boolean =>
    isAllowed(firstAddress(cidr)) || scope.map(firstAddress).some(networkMatcher([cidr]));
  return { ...details, localNetworks: details.localNetworks.filter(({ cidr }) => overlaps(cidr)) };
}
