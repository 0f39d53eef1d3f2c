import { Inject, Module } from '@nestjs/common';
import type { DailyQueries } from '../../../../libs/contracts/activity-queries.js';
import { QueryError } from '../../../../libs/contracts/query-error.js';
import type { PerInterface, Scope } from '../../../../libs/contracts/traffic-queries.js';
import { networkMatcher } from '../../../../libs/net/cidr.js';
import { addressOfKey } from '../../../../libs/net/host-key.js';
import { canonicalAddress } from '../../../../libs/net/ip.js';
import type { Options } from '../../../../libs/options/options.js';
import { RpcServer, type Handlers } from '../../../../libs/rpc/rpc-server.js';
import type { Logger } from '../../../../libs/runtime/logger.js';
import { Health } from '../../../../libs/service/health.js';
import { LOG, OPTIONS } from '../../../../libs/service/tokens.js';
import { IntakeConsumers } from '../intake/consumers.js';
import { Intake } from '../intake/intake.js';
import { IntakeModule } from '../intake/intake.module.js';
import { Jobs } from '../jobs/jobs.js';
import { JobsModule } from '../jobs/jobs.module.js';
import { readContacts, readHost } from './contacts-file.js';
import { contactsFile, ContactsStore } from './contacts-store.js';
import { pruneDays } from './prune-days.js';
import { TimelineStore } from './timeline-store.js';

const RETENTION_MS = 600_000;
/** A query waits this long for what is on its way, then answers with what there is. */
const CATCH_UP_MS = 3000;

function isVisible(name: string, scope: Scope): boolean {
  const ip = canonicalAddress(addressOfKey(name));
  return !scope || Boolean(ip && networkMatcher(scope)(ip));
}

/** The files that are kept for each day: saved timelines and the contacts database. */
@Module({ imports: [IntakeModule, JobsModule] })
export class ActivityModule {
  private readonly timelines: TimelineStore;
  private readonly contacts: ContactsStore;

  constructor(
    @Inject(Intake) private readonly intake: Intake,
    @Inject(IntakeConsumers) consumers: IntakeConsumers,
    @Inject(OPTIONS) options: Options,
    @Inject(RpcServer) server: RpcServer,
    @Inject(Jobs) jobs: Jobs,
    @Inject(Health) health: Health,
    @Inject(LOG) log: Logger,
  ) {
    const timelines = (this.timelines = new TimelineStore(options.dataDir, log));
    const contacts = (this.contacts = new ContactsStore(options, log));
    consumers.register(timelines);
    if (contacts.isEnabled) consumers.register(contacts);
    server.serve<PerInterface<DailyQueries>>(this.handlers());

    const isOpen = (path: string): boolean => timelines.files.isOpen(path) || contacts.files.isOpen(path);
    jobs.repeat('day-retention', RETENTION_MS, () => Promise.resolve(pruneDays({ ...options, isOpen })));
    health.figure('dropped_contacts_total', "Contacts that found their day's file full.", () => contacts.dropped);
    health.figure('dropped_timelines_total', "Timelines that found their day's file full.", () => timelines.dropped);
  }

  onApplicationShutdown(): void {
    this.timelines.files.closeAll();
    this.contacts.files.closeAll();
  }

  private handlers(): Handlers<PerInterface<DailyQueries>> {
    const { timelines, contacts, intake } = this;
    return {
      async savedTimeline(query) {
        if (query.scope && (query.kind !== 'host' || !isVisible(query.name, query.scope))) return null;
        await intake.caughtUp(CATCH_UP_MS);
        return timelines.find(query.interface, query);
      },
      async contacts(query) {
        const { day, host, scope } = query;
        await intake.caughtUp(CATCH_UP_MS);
        const page =
          isVisible(host, scope) && contacts.files.read(contacts.pathOf(day), (db) => readContacts(db, query));
        return { ...(page || { total: 0, items: [] }), day, enabled: contacts.isEnabled };
      },
      async contactHost(query) {
        await intake.caughtUp(CATCH_UP_MS);
        const host = contacts.files.read(contacts.pathOf(query.day), (db) => readHost(db, query));
        return host && isVisible(host.name, query.scope) ? host : null;
      },
      async flushContacts({ day }) {
        if (!contacts.isEnabled) throw new QueryError('conflict', 'no contacts are kept; start wiretop with -D or -E');
        if (!(await intake.caughtUp(CATCH_UP_MS))) throw new QueryError('unavailable', 'the historian is behind');
        contacts.files.write(contacts.pathOf(day), () => {});
        contacts.files.finish(contacts.pathOf(day));
        return { file: contactsFile(day) };
      },
    };
  }
}
