import { once } from 'node:events';
import { createServer, type RequestListener, type Server } from 'node:http';
import { createServer as createSecureServer } from 'node:https';
import type { Socket } from 'node:net';
import { setTimeout as delay } from 'node:timers/promises';
import { isV6 } from '../../../../libs/net/ip.js';
import type { Options } from '../../../../libs/options/options.js';
import type { ListenAddress } from '../../../../libs/options/values.js';
import { UserError } from '../../../../libs/runtime/errors.js';
import type { Health } from '../../../../libs/service/health.js';
import { listen } from '../../../../libs/service/listen.js';
import { OpenResponses } from './open-responses.js';
import { tlsListenerOf, type TlsListener } from './tls.js';

const MAX_CONNECTIONS = 2048;
/** A connection on which nothing moves either way for this long is cut. */
const SILENCE_MS = 300_000;
const FINISH_MS = 2000;
const TRIM_MS = 1000;

const SERVER_LIMITS = {
  headersTimeout: 15_000,
  requestTimeout: 30_000,
  connectionsCheckingInterval: 5000,
  // Longer than the minute for which proxies commonly reuse an idle connection.
  keepAliveTimeout: 65_000,
};

function urlOf(scheme: string, { address, port }: ListenAddress, prefix: string): string {
  const host = address === null || address === '0.0.0.0' || address === '::' ? 'localhost' : address;
  return `${scheme}://${isV6(host) ? `[${host}]` : host}:${port}${prefix}/`;
}

/** The HTTP and HTTPS listeners. */
export class WebServers {
  readonly tls: TlsListener | null;
  private readonly servers: Server[] = [];
  private readonly sockets = new Set<Socket>();
  private readonly responses = new OpenResponses();
  private readonly trimmer = setInterval(() => this.responses.trim(), TRIM_MS).unref();

  /** Reads the PEM file, so do this before giving up root. */
  constructor(private readonly options: Options) {
    this.tls = tlsListenerOf(options);
    if (!this.tls && options.httpPort.port === 0) {
      throw new UserError('both HTTP and HTTPS are turned off. Give a port with -w or -W.');
    }
  }

  /** Where to point a browser, in words. */
  describe(): string {
    const { httpPort, httpPrefix } = this.options;
    const plain = urlOf('http', httpPort, httpPrefix);
    if (!this.tls) return plain;
    const secure = urlOf('https', this.tls.where, httpPrefix);
    return httpPort.port === 0 ? secure : `${secure} (${plain} leads there)`;
  }

  async open(handle: RequestListener, health: Health): Promise<void> {
    const { responses, tls, options } = this;
    const admit: RequestListener = (request, response) =>
      responses.admit(request, response) && handle(request, response);
    if (options.httpPort.port !== 0) await this.serve(createServer(SERVER_LIMITS, admit), options.httpPort, '-w');
    if (tls) {
      const settings = {
        ...SERVER_LIMITS,
        key: tls.pem,
        cert: tls.pem,
        handshakeTimeout: SERVER_LIMITS.headersTimeout,
      };
      await this.serve(createSecureServer(settings, admit), tls.where, '-W');
    }
    health.figure('open_requests', 'Requests being answered', () => responses.size);
    health.figure(
      'refused_requests_total',
      'Requests and connections refused as too many at once',
      () => responses.refused,
    );
    health.figure('cut_connections_total', 'Connections cut for not reading their answers', () => responses.cut);
  }

  /** Gives the requests under way a moment to finish. */
  async close(): Promise<void> {
    clearInterval(this.trimmer);
    const closed = Promise.all(this.servers.map((server) => once(server.close(), 'close')));
    await Promise.race([closed, delay(FINISH_MS, null, { ref: false })]);
    for (const socket of this.sockets) socket.destroy();
  }

  private async serve(server: Server, where: ListenAddress, option: string): Promise<void> {
    server.maxConnections = MAX_CONNECTIONS;
    server.setTimeout(SILENCE_MS).on('drop', () => this.responses.refused++);
    server.on('connection', (socket: Socket) =>
      this.sockets.add(socket.once('close', () => this.sockets.delete(socket))),
    );
    await listen(server, where, option);
    this.servers.push(server);
  }
}
