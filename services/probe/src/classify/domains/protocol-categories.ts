/** Protocol names by category, both spelled as nDPI 4.10 spells them. Services are in data/service-domains.txt. */
const NAMES: Readonly<Record<string, string>> = {
  Chat: 'IRC Jabber OICQ Telegram Threema WhatsApp WeChat QQ',
  Cloud: 'AliCloud Dropbox',
  Collaborative: 'Discord Git LotusNotes',
  Crypto_Currency: 'BITCOIN ETHEREUM Monero Nano ZUG',
  Database: 'Cassandra DRDA Elasticsearch MongoDB MsSQL-TDS MySQL Oracle PostgreSQL RESP',
  DataTransfer: 'AFP Ceph CHECKMK Crashlytics NFS RSYNC TFTP',
  Download: 'BitTorrent eDonkey FLUTE FTP_CONTROL FTP_DATA FTPS Gnutella Syncthing UFTP',
  Email: 'IMAP IMAPS POP3 POPS SMTP SMTPS',
  Game: `Activision AmongUs Armagetron CoD_Mobile CryNetwork GenshinImpact Guildwars i3D MapleStory Nintendo PathofExile
    RakNet RiotGames TencentGames Source_Engine Steam SteamDatagramRelay TocaBoca Warcraft3 WorldOfWarcraft Xbox Yojimbo`,
  'IoT-Scada': `ANSI_C1222 ATG BACnet BeckhoffADS CIP Controller_Area_Network DNP3 Ether-S-Bus EthernetGlobalData EtherSIO
    FINS HART-IP HiSLIP IEC60870 IEC62056 IEEE-C37118 ISO9506-1-MMS KNXnet_IP Modbus OPC-UA PROFINET_IO S7Comm
    S7CommPlus TPLINK_SHP TRDP TuyaLP UMAS`,
  Media: 'HLS IceCast MPEG_TS MpegDash RTMP RTP RTSP SD-RTN SRTP',
  Mining: 'Mining',
  Music: 'Spotify',
  Network: `AVASTSecureDNS BFD BGP CAPWAP CPHA DHCP DHCPV6 Diameter DNS DNScrypt DoH_DoT EAQ EGP EthernetIP FastCGI GRE
    GTP GTP_C GTP_PRIME GTP_U HP_VIRTGRP HSRP ICMP ICMPV6 IGMP IP_in_IP IP_PIM KCP Kerberos Kismet LDP LISP LLMNR MDNS
    Memcached MerakiCloud NAT-PMP NetFlow OCSP Ookla OpenFlow OSPF PFCP PGM Protobuf Radius RipeAtlas SCTP sFlow SNMP
    STUN Teredo TiVoConnect UBNTAC2 VRRP VXLAN Whois-DAS WSD Z3950 Zabbix`,
  RemoteAccess: 'AnyDesk Citrix NoMachine Radmin RDP RSH SSH TeamViewer Telnet VMware VNC XDMCP',
  RPC: `AMQP COAP Corba DCERPC FIX Gearman HL7 JRMI JSON-RPC Kafka MQTT Nats OpenWire Raft RTPS RX
    Service_Location_Protocol SMPP SOAP SOMEIP STOMP Thrift ZeroMQ`,
  System: 'BJNP collectd IPP LDAP Munin NetBIOS NTP PTPv2 RMCP Roughtime SMBv1 SMBv23 SSDP Syslog',
  Video: 'BFCP Zoom',
  VoIP: `CiscoSkinny FacebookVoip GoogleCall H323 IAX IMO KakaoTalk_Voice LineCall Megaco MGCP Mumble NOE RTCP SignalVoip SIP
    Skype_TeamsCall SnapchatCall TeamSpeak TelegramVoip Viber WhatsAppCall`,
  VPN: 'CiscoVPN CloudflareWarp FortiClient IPSec OpenVPN PPTP Softether Tailscale TINC Tor WireGuard',
  Web: 'AJP DTLS HAProxy HTTP HTTP2 HTTP_Connect HTTP_Proxy QUIC Xiaomi SOCKS TLS Usenet WebDAV WebSocket',
};

export const PROTOCOL_CATEGORIES: ReadonlyMap<string, string> = new Map(
  Object.entries(NAMES).flatMap(([category, names]) => names.split(/\s+/).map((name) => [name, category] as const)),
);
