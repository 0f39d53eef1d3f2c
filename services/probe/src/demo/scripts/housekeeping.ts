// What devices do by themselves: take a lease, announce a name, set the clock.
import type { Agent } from '../agent.js';
import { LAN_RTT } from '../connections.js';
import { BUILD_SERVER, FILE_SERVER, ROUTER } from '../devices.js';
import { ntpMessage } from '../packets/applications.js';
import { headerBlock } from '../packets/bytes.js';
import { socket, station } from '../packets/frames.js';
import { dhcpAck, dhcpRequest, mdnsAnnouncement, netbiosRegistration } from '../packets/names.js';
import { TIME_SERVER } from '../sites.js';
import type { Script } from '../timeline.js';

const MDNS_GROUP = socket(station('01005e0000fb', '224.0.0.251'), 5353);
const SSDP_GROUP = socket(station('01005e7ffffa', '239.255.255.250'), 1900);
const NETBIOS_BROADCAST = socket(station('ffffffffffff', '192.168.10.255'), 137);

export function* renewLease({ network, random, device }: Agent): Script {
  const [client, server] = [socket(device.v4, 68), socket(ROUTER.v4, 67)];
  const id = random.uint32();
  network.udp(client, server, dhcpRequest(id, client, device.name, device.system.dhcpVendor));
  yield 0.003;
  network.udp(server, client, dhcpAck(id, client, server));
}

export function* announce({ network, random, device }: Agent): Script {
  const { name, v4, v6, system } = device;
  if (system.announces === 'mdns') {
    network.udp(socket(v4, 5353), MDNS_GROUP, mdnsAnnouncement(name, v6 ? [v4.ip, v6.ip] : [v4.ip]));
  } else if (system.announces === 'netbios') {
    network.udp(socket(v4, 137), NETBIOS_BROADCAST, netbiosRegistration(random.integer(1, 0x10000), name, v4.ip));
  }
  if (device === ROUTER) return;
  network.send(network.exact, network.exact.arp(v4, ROUTER.v4, false));
  yield LAN_RTT;
  network.send(network.exact, network.exact.arp(ROUTER.v4, v4, true));
}

export function* setClock(agent: Agent): Script {
  const { network } = agent;
  const { client, server, rtt } = yield* agent.route(TIME_SERVER, 123);
  network.udp(client, server, ntpMessage(network.timeline.now, false));
  yield rtt;
  network.udp(server, client, ntpMessage(network.timeline.now, true));
}

export function* searchForPlayers({ network, device }: Agent): Script {
  const from = network.ephemeral(device.v4);
  const lines = ['HOST: 239.255.255.250:1900', 'MAN: "ssdp:discover"', 'MX: 1', 'ST: upnp:rootdevice'];
  for (let tries = 0; tries < 3; tries++) {
    network.udp(from, SSDP_GROUP, headerBlock('M-SEARCH * HTTP/1.1', ...lines));
    yield 1;
  }
}

export function* pingServers({ network, random, device }: Agent): Script {
  const id = random.integer(1, 0x10000);
  for (const { v4: server } of [ROUTER, FILE_SERVER, BUILD_SERVER]) {
    network.send(network.exact, network.exact.echo(device.v4, server, false, id, 1));
    yield LAN_RTT;
    network.send(network.exact, network.exact.echo(server, device.v4, true, id, 1));
  }
}

/** Every office has a name that is asked for and does not exist. */
export function lookForProxy(agent: Agent): Script {
  return agent.resolve('wpad.office.example', null);
}
