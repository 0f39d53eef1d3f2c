import { station, type Station } from './packets/frames.js';

/** The router's own addresses, with their prefix lengths. The IPv6 prefix is the one reserved for documentation. */
export const OFFICE_NETWORKS = ['192.168.10.1/24', '2001:db8:10::1/64'];

export interface System {
  /** How it tells its neighbours its name, besides DHCP. */
  announces: 'netbios' | 'mdns' | null;
  ttl: number;
  dhcpVendor: string | null;
  userAgent: string;
  /** What it fetches over plain HTTP, to learn that it is online. */
  onlineCheck: [host: string, path: string];
}

const SYSTEMS = {
  windows: {
    announces: 'netbios',
    ttl: 128,
    dhcpVendor: 'MSFT 5.0',
    userAgent:
      'Mozilla/5.0 (Windows NT 10.0; Win64; x64) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/131.0.0.0 Safari/537.36',
    onlineCheck: ['www.msftconnecttest.com', '/connecttest.txt'],
  },
  mac: {
    announces: 'mdns',
    ttl: 64,
    dhcpVendor: null,
    userAgent:
      'Mozilla/5.0 (Macintosh; Intel Mac OS X 10_15_7) AppleWebKit/605.1.15 (KHTML, like Gecko) Version/18.1 Safari/605.1.15',
    onlineCheck: ['captive.apple.com', '/hotspot-detect.html'],
  },
  linux: {
    announces: 'mdns',
    ttl: 64,
    dhcpVendor: null,
    userAgent: 'Mozilla/5.0 (X11; Linux x86_64; rv:128.0) Gecko/20100101 Firefox/128.0',
    onlineCheck: ['detectportal.firefox.com', '/success.txt'],
  },
  ios: {
    announces: 'mdns',
    ttl: 64,
    dhcpVendor: null,
    userAgent:
      'Mozilla/5.0 (iPhone; CPU iPhone OS 18_1 like Mac OS X) AppleWebKit/605.1.15 (KHTML, like Gecko) Version/18.1 Mobile/15E148 Safari/604.1',
    onlineCheck: ['captive.apple.com', '/hotspot-detect.html'],
  },
  android: {
    announces: null,
    ttl: 64,
    dhcpVendor: 'android-dhcp-14',
    userAgent:
      'Mozilla/5.0 (Linux; Android 14; K) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/131.0.0.0 Mobile Safari/537.36',
    onlineCheck: ['connectivitycheck.gstatic.com', '/generate_204'],
  },
} satisfies Record<string, System>;

export type Role = 'desk' | 'developer' | 'mobile' | 'server' | 'appliance' | 'screen' | 'speaker' | 'telephone';

export interface Device {
  name: string;
  role: Role;
  system: System;
  v4: Station;
  v6: Station | null;
}

/** `host` is the last byte of its IPv4 address, and `oui` the vendor's half of its MAC. */
function device(name: string, host: number, oui: string, system: keyof typeof SYSTEMS, role: Role, v6 = false): Device {
  const serial = (Math.imul(host, 0x9e3779b1) >>> 8).toString(16).padStart(6, '0');
  const at = (ip: string): Station => station(oui + serial, ip, SYSTEMS[system].ttl);
  return {
    name,
    role,
    system: SYSTEMS[system],
    v4: at(`192.168.10.${host}`),
    v6: v6 ? at(`2001:db8:10::${host}`) : null,
  };
}

const Oui = {
  APPLE: 'f01898',
  APPLE_MOBILE: 'a483e7',
  AXIS: 'accc8e',
  BROTHER: '30055c',
  DELL: 'f8bc12',
  GOOGLE: '3c286d',
  HP: '3cd92b',
  INTEL: 'a0a8cd',
  LENOVO: '54e1ad',
  RASPBERRY_PI: 'dca632',
  SAMSUNG: '8c71f8',
  SONOS: '5caafd',
  SUPERMICRO: 'ac1f6b',
  SYNOLOGY: '001132',
  UBIQUITI: '788a20',
  YEALINK: '805ec0',
};

export const ROUTER = device('gateway', 1, Oui.UBIQUITI, 'linux', 'appliance', true);
export const FILE_SERVER = device('files', 10, Oui.SYNOLOGY, 'linux', 'server');
export const BUILD_SERVER = device('build', 11, Oui.SUPERMICRO, 'linux', 'server', true);
export const DATABASE = device('db', 12, Oui.SUPERMICRO, 'linux', 'server');
export const INTRANET = device('intranet', 13, Oui.DELL, 'linux', 'server');
export const MONITOR = device('status-pi', 14, Oui.RASPBERRY_PI, 'linux', 'appliance');
export const CAMERA = device('door-camera', 25, Oui.AXIS, 'linux', 'appliance');
export const PRINTERS = [
  device('printer-hall', 20, Oui.HP, 'linux', 'appliance'),
  device('printer-finance', 21, Oui.BROTHER, 'linux', 'appliance'),
];

export const DEVICES: readonly Device[] = [
  ROUTER,
  FILE_SERVER,
  BUILD_SERVER,
  DATABASE,
  INTRANET,
  MONITOR,
  CAMERA,
  ...PRINTERS,
  device('lobby-tv', 30, Oui.SAMSUNG, 'android', 'screen'),
  device('kitchen-speaker', 31, Oui.SONOS, 'linux', 'speaker'),
  device('phone-reception', 40, Oui.YEALINK, 'linux', 'telephone'),
  device('phone-sales', 41, Oui.YEALINK, 'linux', 'telephone'),
  device('reception-pc', 101, Oui.DELL, 'windows', 'desk'),
  device('finance-01', 102, Oui.DELL, 'windows', 'desk'),
  device('finance-02', 103, Oui.HP, 'windows', 'desk'),
  device('sales-01', 104, Oui.LENOVO, 'windows', 'desk', true),
  device('sales-02', 105, Oui.LENOVO, 'windows', 'desk'),
  device('sales-03', 106, Oui.INTEL, 'windows', 'desk'),
  device('support-01', 107, Oui.HP, 'windows', 'desk'),
  device('support-02', 108, Oui.DELL, 'windows', 'desk', true),
  device('boardroom-pc', 109, Oui.INTEL, 'windows', 'desk'),
  device('design-imac', 110, Oui.APPLE, 'mac', 'desk', true),
  device('design-macbook', 111, Oui.APPLE, 'mac', 'desk', true),
  device('marketing-air', 112, Oui.APPLE, 'mac', 'desk'),
  device('dev-macbook', 120, Oui.APPLE, 'mac', 'developer', true),
  device('dev-thinkpad', 121, Oui.LENOVO, 'linux', 'developer', true),
  device('dev-xps', 122, Oui.DELL, 'linux', 'developer'),
  device('qa-desktop', 123, Oui.INTEL, 'windows', 'developer'),
  device('sales-iphone', 150, Oui.APPLE_MOBILE, 'ios', 'mobile', true),
  device('design-iphone', 151, Oui.APPLE_MOBILE, 'ios', 'mobile'),
  device('support-iphone', 152, Oui.APPLE_MOBILE, 'ios', 'mobile'),
  device('pixel-8', 153, Oui.GOOGLE, 'android', 'mobile', true),
  device('galaxy-s24', 154, Oui.SAMSUNG, 'android', 'mobile'),
  device('galaxy-a55', 155, Oui.SAMSUNG, 'android', 'mobile'),
];
