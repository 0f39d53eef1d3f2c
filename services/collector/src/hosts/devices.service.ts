import { Inject, Injectable } from '@nestjs/common';
import { Redis } from 'ioredis';
import type { HostCommands } from '../../../../libs/contracts/host-queries.js';
import type { PerInterface } from '../../../../libs/contracts/traffic-queries.js';
import type { Mac } from '../../../../libs/net/mac.js';
import { DeviceStore } from '../../../../libs/redis/device-store.js';
import { RpcServer } from '../../../../libs/rpc/rpc-server.js';
import { messageOf } from '../../../../libs/runtime/errors.js';
import type { Logger } from '../../../../libs/runtime/logger.js';
import { Health } from '../../../../libs/service/health.js';
import { Ticker } from '../../../../libs/service/ticker.js';
import { LOG } from '../../../../libs/service/tokens.js';
import type { Device } from '../../../../libs/traffic/device.js';
import type { DeviceTable } from '../../../../libs/traffic/device-table.js';
import { LiveInterfaces } from '../interfaces/live-interfaces.js';

const ROUND_MS = 2000;
/** A device that is only still there is saved this often. */
const REFRESH_MS = 60_000;
const DEVICES_AT_ONCE = 512;

type Mark = Pick<Device, 'last' | 'router' | 'name' | 'os'> & { addresses: number; at: number };

const markOf = ({ last, router, name, os, addresses }: Device): Mark => ({
  ...{ last, router, name, os },
  addresses: addresses.length,
  at: performance.now(),
});

/** Keeps one interface's devices in Redis as they are in its table. */
class DeviceMirror {
  private readonly marks = new Map<Mac, Mark>();

  constructor(
    readonly table: DeviceTable,
    private readonly store: DeviceStore,
  ) {}

  async load(): Promise<void> {
    for (const device of await this.store.all()) {
      this.table.restore(device);
      this.marks.set(device.mac, markOf(device));
    }
  }

  async save(refreshBefore: number): Promise<void> {
    const removed = [...this.marks.keys()].filter((mac) => !this.table.find(mac));
    await this.store.update([], removed);
    for (const mac of removed) this.marks.delete(mac);
    const due = this.table.all().filter((device) => this.isDue(device, refreshBefore));
    for (let at = 0; at < due.length; at += DEVICES_AT_ONCE) {
      const devices = due.slice(at, at + DEVICES_AT_ONCE);
      const marks = devices.map(markOf);
      await this.store.update(devices, []);
      devices.forEach(({ mac }, index) => this.marks.set(mac, marks[index]));
    }
  }

  private isDue({ mac, last, router, name, os, addresses }: Device, refreshBefore: number): boolean {
    const mark = this.marks.get(mac);
    if (!mark || (mark.last !== last && mark.at < refreshBefore)) return true;
    return mark.router !== router || mark.name !== name || mark.os !== os || mark.addresses !== addresses.length;
  }
}

/** Keeps the devices over restarts. They are loaded before intake starts, so that a known one is never taken for new. */
@Injectable()
export class DevicesService {
  private readonly mirrors: DeviceMirror[];
  private readonly ticker: Ticker;

  constructor(
    @Inject(LiveInterfaces) interfaces: LiveInterfaces,
    @Inject(Redis) redis: Redis,
    @Inject(RpcServer) server: RpcServer,
    @Inject(Health) health: Health,
    @Inject(LOG) private readonly log: Logger,
  ) {
    this.mirrors = interfaces.all.map(
      ({ id, model }) => new DeviceMirror(model.population.devices, new DeviceStore(redis, id)),
    );
    this.ticker = new Ticker('save the devices', ROUND_MS, () => this.save(performance.now() - REFRESH_MS), log);
    server.serve<PerInterface<Pick<HostCommands, 'forgetDevice'>>>({
      forgetDevice: (query) => interfaces.get(query.interface).model.population.devices.forget(query.mac),
    });
    health.sums(
      () => this.mirrors,
      [
        ['devices', 'Devices known', ({ table }) => table.size],
        ['evicted_devices_total', 'Devices forgotten because their table was full', ({ table }) => table.evicted],
      ],
    );
  }

  async onModuleInit(): Promise<void> {
    for (const mirror of this.mirrors) await mirror.load();
    await this.ticker.start();
  }

  async beforeApplicationShutdown(): Promise<void> {
    await this.ticker.stop();
    await this.save(Infinity).catch((error) => this.log.warn(`cannot save the devices: ${messageOf(error)}`));
  }

  private async save(refreshBefore: number): Promise<void> {
    for (const mirror of this.mirrors) await mirror.save(refreshBefore);
  }
}
