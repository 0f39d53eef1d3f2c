import type { Run } from '../run.js';
import { bind, flag, text, type Subject } from './binding.js';
import type { Flat } from './ntopng/counters.js';
import { lookUp } from './rest.js';

interface About {
  name: string;
  version: string;
  license: string;
  node: string;
  platform: string;
  uptime: number;
}

function info(run: Run): Flat {
  const { name, version, license, node, platform, uptime } = lookUp<About>(run, '/about')!;
  const others = ['rrd', 'redis', 'ndpi', 'zmq', 'geoip'].map((part) => [`version.${part}`, '']);
  return {
    ...{ product: name, version, license, platform, uptime },
    authors: 'The wiretop authors',
    copyright: 'The wiretop authors',
    'version.httpd': `Node.js ${node}`,
    'version.luajit': 'fengari',
    ...Object.fromEntries(others),
  };
}

export const system: Subject = {
  title: 'The system',
  bindings: [
    bind({
      name: 'ntop.getInfo',
      doc: '`product`, `version`, `license`, `copyright`, `authors`, `platform` and `uptime`.',
      call: (_, run) => info(run),
    }),
    bind({
      name: 'ntop.getUptime',
      doc: 'Seconds since this api process started.',
      call: () => Math.floor(process.uptime()),
    }),
    bind({
      name: 'ntop.getPrefs',
      aliases: ['loadPrefsDefaults'],
      doc:
        '`is_*_enabled`, `max_num_hosts` and `max_num_flows`. For administrators also `http_port`, and the ' +
        'preferences as they are now, such as `flow_max_idle`.',
      call: (_, run) => ({ ...run.host<Flat>('features'), ...lookUp<Flat>(run, '/preferences') }),
    }),
    bind({
      name: 'ntop.getHttpPrefix',
      doc: 'The value of `--http-prefix`, or `""`.',
      call: (_, run) => run.settings.prefix,
    }),
    bind({
      name: 'ntop.gettimemsec',
      doc: 'Unix seconds, with a fraction.',
      call: () => Date.now() / 1000,
    }),
    bind({
      name: 'ntop.verboseTrace',
      doc: 'Whether `-v` is on.',
      call: (_, run) => run.settings.verbose,
    }),
    bind({ name: 'ntop.isWindows', doc: 'False.', call: () => false }),
    bind({ name: 'ntop.hasGeoIP', doc: 'True: a country database is built in.', call: () => true }),
    bind({
      name: 'ntop.syslog',
      params: { is_error: flag, message: text },
      doc: "Writes to the api's log, as an error or as information.",
      call: ({ is_error: isError, message }, run) => run.log(isError ? 'error' : 'info', message),
    }),
  ],
};
