import { Module } from '@nestjs/common';
import { DocsController } from './docs.controller.js';
import { RouteTable } from './route-table.js';

@Module({ controllers: [DocsController], providers: [RouteTable] })
export class OpenApiModule {}
