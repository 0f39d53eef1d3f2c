import { createServer, type Server } from 'node:http';
import type { ListenAddress } from '../options/values.js';
import { messageOf } from '../runtime/errors.js';
import type { RunningService } from '../runtime/running-service.js';
import { listen } from './listen.js';

async function answer(path: string, service: RunningService | null): Promise<[status: number, body: string]> {
  if (path === '/healthz') return [200, 'ok\n'];
  if (path !== '/readyz' && path !== '/metrics') return [404, 'not found\n'];
  if (!service) return [503, 'starting\n'];
  if (path === '/metrics') return [200, await service.metrics()];
  const problems = service.problems();
  return problems.length === 0 ? [200, 'ok\n'] : [503, `${problems.join('\n')}\n`];
}

/** Serves `/healthz`, `/readyz` and `/metrics`. `current` gives null while the service is still starting. */
export async function serveStatus(where: ListenAddress, current: () => RunningService | null): Promise<Server> {
  const server = createServer((request, response) => {
    void answer((request.url ?? '').split('?')[0], current())
      .catch((error): [number, string] => [500, `${messageOf(error)}\n`])
      .then(([status, body]) => response.writeHead(status, { 'Content-Type': 'text/plain; version=0.0.4' }).end(body));
  });
  await listen(server, where, '--status-port');
  return server;
}
