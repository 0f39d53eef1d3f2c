import { flowExport } from './flow-export.js';
import { monitoring } from './monitoring.js';
import { snmp } from './snmp.js';
import { syslog } from './syslog.js';

export const MANAGEMENT = [flowExport, monitoring, snmp, syslog].flat();
