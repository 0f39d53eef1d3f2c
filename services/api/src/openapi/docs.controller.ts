import { Controller, Get, Inject, Res } from '@nestjs/common';
import type { Response } from 'express';
import { z } from 'zod';
import { Access } from '../auth/access.js';
import { Site } from '../http/site.js';
import { Describe } from '../http/valid.js';
import { openApiDocument } from './openapi-document.js';
import { RouteTable } from './route-table.js';

@Controller('api')
@Access('user')
export class DocsController {
  private document?: object;

  constructor(
    @Inject(RouteTable) private readonly routes: RouteTable,
    @Inject(Site) private readonly site: Site,
  ) {}

  @Get('v1/openapi.json')
  @Describe('This API, described in OpenAPI 3.1', z.record(z.string(), z.unknown()))
  openApi(): object {
    return (this.document ??= openApiDocument(this.routes.all(), this.site.prefix));
  }

  @Get('docs')
  page(@Res() response: Response): void {
    response.redirect(this.site.url('/lua/api_docs.lua'));
  }
}
