import { IncomingMessage, ServerResponse } from 'node:http';
import type { Socket } from 'node:net';
import { PassThrough } from 'node:stream';
import { Inject, Injectable } from '@nestjs/common';
import { HttpAdapterHost } from '@nestjs/core';
import type { Express } from 'express';
import { callers, type Caller } from '../auth/caller.js';
import { STATUS_OF, type Refusal } from './http-error.js';
import { Site } from './site.js';

export const MAX_INTERNAL_ANSWER_BYTES = 64 * 1024 * 1024;

export interface InternalRequest {
  /** GET unless given. The CSRF check is the outer request's business. */
  method?: 'GET' | 'POST' | 'PUT' | 'PATCH' | 'DELETE';
  /** Under /api/v1, without that prefix. It may hold a query. */
  path: string;
  query?: Record<string, unknown>;
  body?: unknown;
  signal?: AbortSignal;
}

export interface InternalAnswer {
  status: number;
  contentType: string;
  /** From 400 on, the JSON `{error: {code, message, column?}}`. */
  text: string;
}

function refused(error: Refusal): InternalAnswer {
  return { status: STATUS_OF[error.code], contentType: 'application/json', text: JSON.stringify({ error }) };
}

/** Without `--http-prefix`. */
export function restUrl({ path, query = {} }: InternalRequest): string {
  const pairs = Object.entries(query).flatMap(([key, value]) => (value == null ? [] : [[key, String(value)]]));
  const search = pairs.length > 0 ? `${path.includes('?') ? '&' : '?'}${new URLSearchParams(pairs)}` : '';
  return `/api/v1/${path.replace(/^\//, '')}${search}`;
}

/** Runs a REST request inside this process, through the same router, guard and validation as one from outside. */
@Injectable()
export class InternalRequests {
  constructor(
    @Inject(HttpAdapterHost) private readonly host: HttpAdapterHost,
    @Inject(Site) private readonly site: Site,
  ) {}

  /** Never rejects: a failure is an answer with its status. */
  run(caller: Caller, wanted: InternalRequest): Promise<InternalAnswer> {
    // It never leaves the process, so it counts as secure and is not sent on to HTTPS.
    const wire = Object.assign(new PassThrough(), { encrypted: true });
    // As HTTP/1.0, so that the body is not framed in chunks.
    const request = Object.assign(new IncomingMessage(wire as unknown as Socket), {
      method: wanted.method ?? 'GET',
      url: this.site.url(restUrl(wanted)),
      httpVersionMajor: 1,
      httpVersionMinor: 0,
      complete: true,
      body: wanted.body,
    });
    request.push(null);
    callers.set(request, caller);
    const response = new ServerResponse(request);
    response.assignSocket(wire as unknown as Socket);
    const answer = collect(wire, response, wanted.signal);
    if (!wire.destroyed) this.host.httpAdapter.getInstance<Express>()(request, response);
    return answer;
  }
}

function collect(wire: PassThrough, response: ServerResponse, signal?: AbortSignal): Promise<InternalAnswer> {
  const chunks: Buffer[] = [];
  let size = 0;
  const abort = (): void => void wire.destroy();
  if (signal?.aborted) abort();
  signal?.addEventListener('abort', abort);
  response.once('finish', () => wire.end());
  wire.on('error', abort).on('drain', () => response.emit('drain'));
  wire.on('data', (chunk: Buffer) => {
    chunks.push(chunk);
    if ((size += chunk.length) > MAX_INTERNAL_ANSWER_BYTES) abort();
  });
  return new Promise((resolve) => {
    wire.once('close', () => {
      signal?.removeEventListener('abort', abort);
      if (size > MAX_INTERNAL_ANSWER_BYTES)
        return resolve(refused({ code: 'too-large', message: 'the answer is too large' }));
      if (!wire.readableEnded) return resolve(refused({ code: 'unavailable', message: 'the request was cut short' }));
      const bytes = Buffer.concat(chunks);
      const text = bytes.toString('utf8', bytes.indexOf('\r\n\r\n') + 4);
      resolve({ status: response.statusCode, contentType: String(response.getHeader('content-type') ?? ''), text });
    });
  });
}
