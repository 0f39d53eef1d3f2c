// Protocols and services that ride on HTTP and say so in a header or the request target.

/** Media types from IANA's registry, or from the vendor's specification. */
const APP_BY_MEDIA_TYPE = new Map([
  ['application/ocsp-request', 'OCSP'],
  ['application/ocsp-response', 'OCSP'],
  ['application/ipp', 'IPP'],
  ['application/soap+xml', 'SOAP'],
  ['application/json-rpc', 'JSON-RPC'],
  ['application/dns-message', 'DoH_DoT'],
  ['application/dash+xml', 'MpegDash'],
  ['application/vnd.apple.mpegurl', 'HLS'],
  ['application/x-mpegurl', 'HLS'],
  ['audio/mpegurl', 'HLS'],
  ['application/x-rtsp-tunnelled', 'RTSP'],
  ['application/x-git-upload-pack-request', 'Git'],
  ['application/x-git-upload-pack-advertisement', 'Git'],
  ['application/x-git-receive-pack-request', 'Git'],
  ['application/x-git-receive-pack-advertisement', 'Git'],
  ['application/x-thrift', 'Thrift'],
  ['application/vnd.apache.thrift.binary', 'Thrift'],
  ['application/vnd.apache.thrift.compact', 'Thrift'],
  ['application/vnd.apache.thrift.json', 'Thrift'],
]);

const APP_BY_USER_AGENT: [prefix: string, app: string][] = [
  ['Microsoft-Delivery-Optimization/', 'WindowsUpdate'],
  ['Windows-Update-Agent', 'WindowsUpdate'],
  ['Valve/Steam', 'Steam'],
  ['BTWebClient', 'BitTorrent'],
  ['uTorrent/', 'BitTorrent'],
  ['Transmission/', 'BitTorrent'],
  ['qBittorrent/', 'BitTorrent'],
];

const WEBDAV_METHODS = new Set(['PROPFIND', 'PROPPATCH', 'MKCOL', 'COPY', 'MOVE', 'LOCK', 'UNLOCK']);
const DASH_PATH = /\.(?:mpd|m4s)(?:\?|$)/;

export function appOfContentType(contentType: string): string | undefined {
  const parameters = contentType.indexOf(';');
  return APP_BY_MEDIA_TYPE.get((parameters < 0 ? contentType : contentType.slice(0, parameters)).toLowerCase());
}

export function appOfUserAgent(userAgent: string): string | undefined {
  return APP_BY_USER_AGENT.find(([prefix]) => userAgent.startsWith(prefix))?.[1];
}

export function appOfRequest(method: string, target: string): string | undefined {
  if (WEBDAV_METHODS.has(method)) return 'WebDAV';
  // A tracker's announce or scrape (BEP 3).
  if (target.includes('info_hash=')) return 'BitTorrent';
  if (target.startsWith('/speedtest/')) return 'Ookla';
  return DASH_PATH.test(target) ? 'MpegDash' : undefined;
}
