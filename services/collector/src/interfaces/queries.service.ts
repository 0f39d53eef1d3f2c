import { Inject, Injectable } from '@nestjs/common';
import type { PerInterface, TrafficQueries } from '../../../../libs/contracts/traffic-queries.js';
import { RpcServer } from '../../../../libs/rpc/rpc-server.js';
import { Health } from '../../../../libs/service/health.js';
import type { Population } from '../../../../libs/traffic/population.js';
import { trafficQueries } from '../../../../libs/traffic/queries.js';
import { SHARED_FROM_FLOWS, shareAnswers } from '../../../../libs/traffic/shared-answers.js';
import { LiveInterfaces } from './live-interfaces.js';

/** Answers for the live interfaces: the traffic queries, and the sizes of their tables. */
@Injectable()
export class QueriesService {
  constructor(
    @Inject(LiveInterfaces) interfaces: LiveInterfaces,
    @Inject(RpcServer) server: RpcServer,
    @Inject(Health) health: Health,
  ) {
    const queries = trafficQueries((id) => interfaces.get(id).model);
    const isLargeAndLive = (id: number): boolean => {
      const { isRecording, model } = interfaces.get(id);
      return !isRecording && model.population.flows.all.length >= SHARED_FROM_FLOWS;
    };
    server.serve<PerInterface<TrafficQueries>>(shareAnswers(queries, isLargeAndLive));
    const sum = (read: (population: Population) => number) => (): number =>
      interfaces.all.reduce((total, { model }) => total + read(model.population), 0);
    health.figure(
      'flows',
      'Flows in memory',
      sum(({ flows }) => flows.all.length),
    );
    health.figure(
      'hosts',
      'Hosts in memory',
      sum(({ hosts }) => hosts.all.length),
    );
    health.figure(
      'evicted_flows_total',
      'Flows removed early to stay within -X',
      sum(({ evicted }) => evicted.flows),
    );
    health.figure(
      'evicted_hosts_total',
      'Hosts removed early to stay within -x',
      sum(({ evicted }) => evicted.hosts),
    );
  }
}
