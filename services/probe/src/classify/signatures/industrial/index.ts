import { buildingAutomation } from './building-automation.js';
import { controllers } from './controllers.js';
import { dnp3 } from './dnp3.js';
import { ethernetIp } from './ethernet-ip.js';
import { iec60870 } from './iec-60870.js';
import { instruments } from './instruments.js';
import { isoOnTcp } from './iso-on-tcp.js';
import { metering } from './metering.js';
import { modbus } from './modbus.js';
import { opcUa } from './opc-ua.js';
import { smartHome } from './smart-home.js';
import { synchrophasor } from './synchrophasor.js';
import { vehicles } from './vehicles.js';

export const INDUSTRIAL = [
  buildingAutomation,
  controllers,
  dnp3,
  ethernetIp,
  iec60870,
  instruments,
  isoOnTcp,
  metering,
  modbus,
  opcUa,
  smartHome,
  synchrophasor,
  vehicles,
].flat();
