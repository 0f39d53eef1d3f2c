/** What is known about a flow beyond its counters. Every string here is untrusted text from the network. */
export interface FlowDetails {
  /** The outermost tunnel that the flow was found in. */
  tunnel?: { kind: string; id: number };
  icmp?: { type: number; code: number };
  /** DNS, mDNS and LLMNR. */
  dns?: DnsDetails;
  http?: HttpDetails;
  /** TLS, DTLS and QUIC. */
  tls?: TlsDetails;
  ssh?: { client?: string; server?: string };
  dhcp?: { hostName?: string; vendorClass?: string; mac?: string; address?: string };
  /** Names that the traffic gives to addresses. */
  names?: LearntName[];
  /** Such as `TLS Cert Expired` or `Clear-Text Credentials`, spelled as nDPI spells them. */
  risks?: string[];
  /** Interface indexes on the exporting router. */
  routerPorts?: { input: number; output: number };
  /** The factor by which sampled counters were multiplied. */
  samplingRate?: number;
  clientProcess?: ProcessDetails;
  serverProcess?: ProcessDetails;
  /** Further fields by label, from a dissector or a foreign exporter, shown as they are. */
  extra?: Record<string, string>;
}

export interface DnsDetails {
  /** The latest question. */
  query?: string;
  queryType?: number;
  responseCode?: number;
  answers?: string[];
  /** Running totals over the inspected packets; `queries` is keyed by record type number. */
  queries?: Record<number, number>;
  repliesOk?: number;
  repliesError?: number;
}

export interface HttpDetails {
  method?: string;
  url?: string;
  status?: number;
  userAgent?: string;
  contentType?: string;
  forwardedFor?: string;
}

export interface TlsDetails {
  version?: string;
  alpn?: string[];
  ja4?: string;
  /** `notBefore` and `notAfter` are Unix seconds. */
  certificate?: { subject?: string; issuer?: string; names: string[]; notBefore?: number; notAfter?: number };
}

export interface LearntName {
  ip: string;
  name: string;
  source: 'dns' | 'mdns' | 'llmnr' | 'netbios' | 'dhcp';
}

export interface ProcessDetails {
  pid?: number;
  name?: string;
  user?: string;
  parentPid?: number;
  parentName?: string;
  memory?: number;
  peakMemory?: number;
  cpuLoad?: number;
  ioWait?: number;
  pageFaults?: number;
}
