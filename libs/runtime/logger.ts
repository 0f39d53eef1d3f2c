import { pino, type DestinationStream, type Logger } from 'pino';
import { printable } from '../text/printable.js';

export type { Logger };

export interface LogOptions {
  verbose: boolean;
  logFormat: 'text' | 'json';
}

function asText(json: string): string {
  const { level, time, service, msg, ...fields } = JSON.parse(json) as Record<string, unknown>;
  const details = Object.keys(fields).length > 0 ? ` ${JSON.stringify(fields)}` : '';
  return `${printable(`${time} ${level} ${service}: ${msg ?? ''}${details}`)}\n`;
}

const dropLine = (): void => {};

/** Logs to standard error, one line an event. */
export function createLogger(service: string, options: LogOptions): Logger {
  // The log may be a file on a full disk. An error without a listener would end the process.
  if (!process.stderr.listeners('error').includes(dropLine)) process.stderr.on('error', dropLine);
  const stream: DestinationStream = {
    write: (json) => process.stderr.write(options.logFormat === 'json' ? json : asText(json)),
  };
  return pino(
    {
      base: { service },
      level: options.verbose ? 'debug' : 'info',
      timestamp: pino.stdTimeFunctions.isoTime,
      formatters: { level: (level) => ({ level }) },
    },
    stream,
  );
}
