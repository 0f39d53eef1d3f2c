// What usually runs on a port, from IANA's registry and common practice.
import { IpProtocol } from './ip-protocols.js';
import { FIRST_UNPRIVILEGED_PORT } from './service-ports.js';

const EITHER = `DNS:53 Kerberos:88 LDAP:389 Service_Location_Protocol:427 Syslog:514 OpenVPN:1194 NFS:2049 RDP:3389
  STUN:3478 SIP:5060 LLMNR:5355 TeamViewer:5938 BitTorrent:6881,51413 Memcached:11211 DNP3:20000 EthernetIP:44818`;

const TCP = `FTP_DATA:20 FTP_CONTROL:21 SSH:22 Telnet:23 SMTP:25,587 Whois-DAS:43 HTTP:80,8080 POP3:110 Usenet:119
  DCERPC:135 NetBIOS:139 IMAP:143 BGP:179 TLS:443,8443 SMBv23:445 SMTPS:465 Modbus:502 AFP:548 RTSP:554 IPP:631 LDP:646
  DoH_DoT:853 RSYNC:873 FTPS:990 IMAPS:993 POPS:995 SOCKS:1080 MsSQL-TDS:1433 Citrix:1494,2598 Oracle:1521 H323:1720
  PPTP:1723 MQTT:1883,8883 RTMP:1935 CiscoSkinny:2000 IEC60870:2404 HTTP_Proxy:3128 MySQL:3306 Diameter:3868 Nats:4222
  OPC-UA:4840 Jabber:5222,5269 ApplePush:5223 PostgreSQL:5432 AMQP:5672 VNC:5900,5901 RESP:6379 OpenFlow:6653 IRC:6667
  AJP:8009 BITCOIN:8333 Cassandra:9042 Kafka:9092 Elasticsearch:9200,9300 Git:9418 Zabbix:10050,10051 MongoDB:27017`;

const UDP = `DHCP:67,68 TFTP:69 NTP:123 NetBIOS:137,138 SNMP:161,162 XDMCP:177 PTPv2:319,320 QUIC:443 IPSec:500,4500
  DHCPV6:546,547 RMCP:623 Radius:1812,1813 SSDP:1900 HSRP:1985 NetFlow:2055,4739 GTP:2123,2152 MGCP:2427 Teredo:3544
  KNXnet_IP:3671 WSD:3702 BFD:3784 IAX:4569 VXLAN:4789 CAPWAP:5246,5247 NAT-PMP:5351 MDNS:5353 COAP:5683 sFlow:6343
  PFCP:8805 collectd:25826 BACnet:47808 WireGuard:51820`;

function byPort<Guess>(table: string, guessOf: (l7: string) => Guess): Map<number, Guess> {
  const guesses = new Map<number, Guess>();
  for (const entry of table.split(/\s+/)) {
    const [l7, ports] = entry.split(':');
    const guess = guessOf(l7);
    for (const port of ports.split(',')) guesses.set(Number(port), guess);
  }
  return guesses;
}

export type PortGuesser<Guess> = (proto: number, clientPort: number, serverPort: number) => Guess;

/** `guessOf` is called at once, for each protocol's name. */
export function portGuesser<Guess>(guessOf: (l7: string) => Guess, unknown: Guess): PortGuesser<Guess> {
  const tcp = byPort(`${EITHER} ${TCP}`, guessOf);
  const udp = byPort(`${EITHER} ${UDP}`, guessOf);
  return (proto, clientPort, serverPort) => {
    if (proto !== IpProtocol.TCP && proto !== IpProtocol.UDP) return unknown;
    const guesses = proto === IpProtocol.TCP ? tcp : udp;
    return (
      guesses.get(serverPort) ?? (clientPort < FIRST_UNPRIVILEGED_PORT ? guesses.get(clientPort) : null) ?? unknown
    );
  };
}
