// Services on the Internet. The addresses lie in their owners' networks, so that countries and autonomous systems look
// right. No packet is ever sent to them.

export interface Site {
  host: string;
  v4: string;
  v6: string | null;
  /** Round trip from the office, in seconds. */
  rtt: number;
  quic: boolean;
}

function site(host: string, v4: string, rttMs: number, { v6 = '', quic = false } = {}): Site {
  return { host, v4, v6: v6 || null, rtt: rttMs / 1000, quic };
}

/** The busiest come first, in this list and the next ones. */
export const WORK_SITES = [
  site('www.google.com', '142.250.185.68', 9, { v6: '2a00:1450:4001:80e::2004', quic: true }),
  site('outlook.office365.com', '52.98.207.2', 14, { v6: '2603:1026:c0d:100b::2' }),
  site('docs.google.com', '142.250.186.46', 9, { v6: '2a00:1450:4001:827::200e', quic: true }),
  site('app.slack.com', '18.169.120.191', 19),
  site('teams.microsoft.com', '52.113.194.132', 12, { v6: '2620:1ec:42::132' }),
  site('login.salesforce.com', '85.222.152.66', 22),
  site('en.wikipedia.org', '185.15.59.224', 11, { v6: '2a02:ec80:300:ed1a::1' }),
  site('www.linkedin.com', '13.107.42.14', 13, { v6: '2620:1ec:21::14' }),
  site('www.dropbox.com', '162.125.66.18', 15, { v6: '2620:100:6022:18::a27d:4212' }),
  site('www.cloudflare.com', '104.16.123.96', 6, { v6: '2606:4700::6810:7b60', quic: true }),
  site('www.amazon.com', '205.251.242.103', 92),
  site('www.bbc.co.uk', '212.58.235.129', 21),
  site('www.heise.de', '193.99.144.85', 8, { v6: '2a02:2e0:3fe:1001:7777:772e:2:85' }),
  site('www.ovhcloud.com', '51.38.182.10', 16),
  site('www.deepl.com', '95.216.24.32', 33),
  site('www.sbb.ch', '194.150.245.142', 15),
  site('www.yahoo.co.jp', '182.22.25.124', 238),
  site('www.alibaba.com', '47.246.131.55', 165),
  site('www.baidu.com', '110.242.68.66', 215),
  site('www.naver.com', '223.130.200.107', 254),
  site('www.uol.com.br', '200.147.35.149', 205),
  site('www.india.gov.in', '164.100.61.151', 148),
  site('www.csiro.au', '150.229.69.37', 290),
  site('www.uct.ac.za', '137.158.159.192', 172),
  site('www.utoronto.ca', '128.100.100.128', 105),
  site('www.rediris.es', '130.206.13.20', 38),
  site('www.cnr.it', '150.146.205.50', 27),
  site('www.nus.edu.sg', '137.132.21.27', 168),
  site('www.unam.mx', '132.248.166.19', 160),
];

export const DEVELOPER_SITES = [
  site('github.com', '140.82.121.4', 10),
  site('api.github.com', '140.82.121.6', 10),
  site('stackoverflow.com', '104.18.32.7', 6),
  site('s3.eu-west-1.amazonaws.com', '52.218.44.24', 27),
  site('gitlab.com', '172.65.251.78', 7, { v6: '2606:4700:90:0:f22e:fbec:5bed:a9b9' }),
  site('www.kernel.org', '139.178.84.217', 118),
];

export const MOBILE_SITES = [
  site('mmg.whatsapp.net', '157.240.253.60', 10, { v6: '2a03:2880:f277:1cd:face:b00c:0:167' }),
  site('i.instagram.com', '157.240.253.63', 10, { quic: true }),
  site('gateway.icloud.com', '17.248.209.64', 12),
  site('graph.facebook.com', '157.240.253.13', 10, { quic: true }),
  site('play.googleapis.com', '216.58.206.74', 9, { v6: '2a00:1450:4001:81c::200a', quic: true }),
  site('api.twitter.com', '104.244.42.66', 18),
  site('web.telegram.org', '149.154.167.99', 14),
];

export const VIDEO_SITES = [
  site('rr3.googlevideo.com', '173.194.187.8', 8, { v6: '2a00:1450:4001:3c::8', quic: true }),
  site('ipv4-c012-fra002.oca.nflxvideo.net', '45.57.74.140', 8),
];

export const MUSIC = site('audio-fa.spotify.com', '78.31.8.20', 24);
export const MAIL = site('imap.gmail.com', '74.125.133.108', 16, { v6: '2a00:1450:400c:c07::6c' });
export const CHAT = site('wss-primary.slack.com', '18.134.215.41', 19);
export const BACKUP = site('s3.eu-central-1.amazonaws.com', '52.219.170.45', 7);
export const CLOUD_SERVER = site('staging.example.com', '88.198.40.17', 9);
export const TIME_SERVER = site('ptbtime1.ptb.de', '192.53.103.108', 13);
export const TELEPHONY = site('sip.example.net', '217.10.79.9', 12);
export const HOME_WORKER = site('home.example.net', '84.130.57.201', 24);

export const UPDATE_SITES = [
  site('download.windowsupdate.com', '13.107.4.50', 12),
  site('swcdn.apple.com', '17.253.57.203', 9),
  site('dl.google.com', '142.250.185.206', 9),
];

/** Each has a web host for signalling, and a relay that carries the media. */
export const MEETINGS = [
  { web: site('us02web.zoom.us', '170.114.52.2', 7), relay: site('relay.zoom.us', '149.137.20.14', 18), port: 3478 },
  {
    web: site('meet.google.com', '142.250.186.174', 9),
    relay: site('stun.l.google.com', '74.125.250.129', 11),
    port: 19_302,
  },
];

export const ONLINE_CHECKS = new Map(
  [
    site('www.msftconnecttest.com', '13.107.4.52', 12),
    site('captive.apple.com', '17.253.57.201', 9),
    site('detectportal.firefox.com', '34.107.221.82', 8),
    site('connectivitycheck.gstatic.com', '142.250.185.131', 9),
  ].map((check) => [check.host, check]),
);
