import { Layer } from './packet.js';

export const LINKTYPE_ETHERNET = 1;

/** The first header of each supported `LINKTYPE_` number (draft-ietf-opsawg-pcaplinktype). */
const FIRST_LAYERS = new Map<number, Layer>([
  [0, Layer.LOOPBACK],
  [LINKTYPE_ETHERNET, Layer.ETHERNET],
  [9, Layer.PPP],
  // 12 and 14 are DLT_RAW, as libpcap reports it for a live device and as old files have it.
  [12, Layer.IP],
  [14, Layer.IP],
  [50, Layer.PPP],
  [51, Layer.PPPOE],
  [101, Layer.IP],
  [104, Layer.CISCO_HDLC],
  [105, Layer.WIFI],
  [108, Layer.LOOPBACK],
  [113, Layer.COOKED_V1],
  [127, Layer.RADIOTAP],
  [192, Layer.PPI],
  [228, Layer.IP],
  [229, Layer.IP],
  [276, Layer.COOKED_V2],
]);

/** Link types that people meet and wiretop does not decode, so that an error can name them. */
const OTHER_NAMES = new Map([
  [6, 'Token Ring'],
  [8, 'SLIP'],
  [10, 'FDDI'],
  [107, 'Frame Relay'],
  [117, 'pflog'],
  [119, 'Prism 802.11'],
  [123, 'SunATM'],
  [140, 'MTP2'],
  [163, 'AVS 802.11'],
  [187, 'Bluetooth HCI'],
  [189, 'Linux USB'],
  [195, 'IEEE 802.15.4'],
  [197, 'ERF'],
  [201, 'Bluetooth HCI'],
  [220, 'Linux USB'],
  [227, 'SocketCAN'],
  [239, 'NFLOG'],
  [249, 'USBPcap'],
  [251, 'Bluetooth LE'],
  [252, 'Wireshark upper PDU'],
  [253, 'Netlink'],
  [258, 'PKTAP'],
]);

export function firstLayerOf(linkType: number): Layer {
  return FIRST_LAYERS.get(linkType) ?? Layer.BROKEN;
}

export function isSupportedLinkType(linkType: number): boolean {
  return FIRST_LAYERS.has(linkType);
}

/** Such as `link type 189 (Linux USB)`. */
export function describeLinkType(linkType: number): string {
  const name = OTHER_NAMES.get(linkType);
  return name ? `link type ${linkType} (${name})` : `link type ${linkType}`;
}
