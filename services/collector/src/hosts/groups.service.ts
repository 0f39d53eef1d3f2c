import { Inject, Injectable } from '@nestjs/common';
import { GroupStore } from '../../../../libs/groups/group-store.js';
import type { Logger } from '../../../../libs/runtime/logger.js';
import { Ticker } from '../../../../libs/service/ticker.js';
import { LOG } from '../../../../libs/service/tokens.js';
import { LiveInterfaces } from '../interfaces/live-interfaces.js';

const POLL_MS = 1000;

/** Tells the hosts in memory which groups they are in. */
@Injectable()
export class GroupsService {
  private readonly ticker: Ticker;

  constructor(
    @Inject(LiveInterfaces) interfaces: LiveInterfaces,
    @Inject(GroupStore) store: GroupStore,
    @Inject(LOG) log: Logger,
  ) {
    const poll = async (): Promise<void> => {
      const { index } = await store.current();
      for (const { model } of interfaces.all) model.population.setGroups(index);
    };
    this.ticker = new Ticker('read the groups', POLL_MS, poll, log);
  }

  onModuleInit(): Promise<void> {
    return this.ticker.start();
  }

  beforeApplicationShutdown(): Promise<void> {
    return this.ticker.stop();
  }
}
