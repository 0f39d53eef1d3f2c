import { Inject, Injectable } from '@nestjs/common';
import type { Options } from '../../../../../libs/options/options.js';
import { HOST_PLACES } from '../../../../../libs/options/table/activity.js';
import { DnsMode } from '../../../../../libs/options/table/hosts.js';
import { OPTIONS } from '../../../../../libs/service/tokens.js';
import type { HostService, Principal } from './service.js';

/** The options that ntopng 1.2 shows to scripts, under its names. */
@Injectable()
export class FeaturesService implements HostService {
  constructor(@Inject(OPTIONS) private readonly options: Options) {}

  readonly functions = {
    features: ({ caller }: Principal) => ({
      is_dns_resolution_enabled: this.options.dnsMode <= DnsMode.LOOK_UP_ALL,
      is_dns_resolution_enabled_for_all_hosts: this.options.dnsMode === DnsMode.LOOK_UP_ALL,
      is_categorization_enabled: this.options.categorizationKey !== null,
      is_httpbl_enabled: this.options.httpblKey !== null,
      is_dump_flows_enabled: this.options.dumpFlows,
      max_num_hosts: this.options.maxNumHosts,
      max_num_flows: this.options.maxNumFlows,
      dump_hosts: HOST_PLACES.indexOf(this.options.dumpHosts),
      dump_aggregation: HOST_PLACES.indexOf(this.options.dumpAggregations),
      http_port: caller.role === 'administrator' ? this.options.httpPort.port : null,
    }),
  };
}
