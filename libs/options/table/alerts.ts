import { flag, textOr } from '../values.js';

export const alertOptions = {
  disableAlerts: flag('Raise and deliver no alerts.', { short: 'H' }),
  syslogSocket: textOr('/dev/log', 'PATH', "The socket of this machine's syslog, which gets alerts if it exists."),
};
