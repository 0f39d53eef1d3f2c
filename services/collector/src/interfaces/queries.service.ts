import { Inject, Injectable } from '@nestjs/common';
import type { PerInterface, TrafficQueries } from '../../../../libs/contracts/traffic-queries.js';
import { RpcServer } from '../../../../libs/rpc/rpc-server.js';
import { Health } from '../../../../libs/service/health.js';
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
    health.sums(
      () => interfaces.all.map(({ model }) => model.population),
      [
        ['flows', 'Flows in memory', ({ flows }) => flows.all.length],
        ['hosts', 'Hosts in memory', ({ hosts }) => hosts.all.length],
        ['evicted_flows_total', 'Flows removed early to stay within -X', ({ evicted }) => evicted.flows],
        ['evicted_hosts_total', 'Hosts removed early to stay within -x', ({ evicted }) => evicted.hosts],
      ],
    );
  }
}
