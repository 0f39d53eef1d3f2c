import { Inject, Injectable } from '@nestjs/common';
import { z } from 'zod';
import { sourceStatusSchema } from '../../../../libs/contracts/traffic-views.js';
import { HistoryStream } from '../../../../libs/redis/history-stream.js';
import { InterfaceRegistry } from '../../../../libs/redis/interface-registry.js';
import { ServiceRegistry } from '../../../../libs/redis/service-registry.js';
import { Health } from '../../../../libs/service/health.js';

/** A historian that keeps up takes about a second. */
const LATE_HISTORY_SECONDS = 60;

const serviceSchema = z.object({
  service: z.string(),
  instance: z.string(),
  version: z.string(),
  startedAt: z.number(),
  memoryBytes: z.number(),
  problems: z.array(z.string()),
  figures: z.record(z.string(), z.number()).describe('Counts of input, output, backlog and drops'),
  lastHeard: z.number(),
  down: z.boolean(),
});

export const systemSchema = z.object({
  services: z.array(serviceSchema),
  sources: z.array(sourceStatusSchema.extend({ interface: z.number(), interfaceName: z.string() })),
  history: z
    .object({ entries: z.number(), bytes: z.number(), droppedEntries: z.number(), age: z.number() })
    .describe('What waits in Redis for the historian; age is in seconds'),
  problems: z.array(z.string()).describe('All that is wrong, each with where it is'),
});
export type SystemView = z.infer<typeof systemSchema>;

const at = (where: string, problems: string[]): string[] => problems.map((problem) => `${where}: ${problem}`);

/** Gathers what the services have reported. It asks none of them, so it answers when they cannot. */
@Injectable()
export class SystemStatus {
  constructor(
    @Inject(ServiceRegistry) private readonly services: ServiceRegistry,
    @Inject(InterfaceRegistry) private readonly interfaces: InterfaceRegistry,
    @Inject(HistoryStream) private readonly stream: HistoryStream,
    @Inject(Health) private readonly health: Health,
  ) {}

  async read(): Promise<SystemView> {
    const [services, interfaces, history] = await Promise.all([
      this.services.list(),
      this.interfaces.list(),
      this.stream.backlog(),
    ]);
    const summaries = interfaces.map(({ summary }) => summary);
    // A merged view repeats the sources of the interfaces that it joins.
    const sources = summaries
      .filter(({ type }) => type !== 'merged')
      .flatMap(({ id, name, sources }) => sources.map((source) => ({ ...source, interface: id, interfaceName: name })));
    // While Redis stores nothing, no service can report, running or not.
    const blockers = this.health.blockers();
    const silent = blockers.length > 0 ? [] : ['not running'];
    const problems = [
      ...blockers,
      ...services.flatMap(({ service, instance, down, problems }) =>
        at(instance.startsWith(service) ? instance : `${service} ${instance}`, down ? silent : problems),
      ),
      ...(services.some(({ service }) => service === 'collector') ? [] : ['no collector is running']),
      ...(history.age > LATE_HISTORY_SECONDS ? [`history is ${history.age} s behind: it waits for the historian`] : []),
      ...summaries.flatMap(({ name, problems }) => at(name, problems)),
      ...sources.flatMap(({ interfaceName, problems }) => at(interfaceName, problems)),
    ];
    return { services, sources, history, problems: [...new Set(problems)] };
  }
}
