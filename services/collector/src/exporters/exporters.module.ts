import { Inject, Module } from '@nestjs/common';
import type { ExporterQueries } from '../../../../libs/contracts/exporter-queries.js';
import type { PerInterface } from '../../../../libs/contracts/traffic-queries.js';
import { RpcServer } from '../../../../libs/rpc/rpc-server.js';
import { InterfacesModule } from '../interfaces/interfaces.module.js';
import type { LiveInterface } from '../interfaces/live-interface.js';
import { LiveInterfaces } from '../interfaces/live-interfaces.js';
import { ExporterBook } from './exporter-book.js';

/** Answers for the routers that export NetFlow, IPFIX or sFlow to the probes. */
@Module({ imports: [InterfacesModule] })
export class ExportersModule {
  private readonly books = new Map<LiveInterface, ExporterBook>();

  constructor(
    @Inject(LiveInterfaces) private readonly interfaces: LiveInterfaces,
    @Inject(RpcServer) server: RpcServer,
  ) {
    server.serve<PerInterface<ExporterQueries>>({
      exporters: (query) => this.bookOf(interfaces.get(query.interface)).list(query.scope),
      exporter: (query) => this.bookOf(interfaces.get(query.interface)).find(query.address, query.probe, query.scope),
    });
  }

  onModuleInit(): void {
    for (const each of this.interfaces.all) this.bookOf(each);
  }

  private bookOf(source: LiveInterface): ExporterBook {
    let book = this.books.get(source);
    if (!book) {
      this.books.set(source, (book = new ExporterBook()));
      source.listeners.push(book);
    }
    return book;
  }
}
