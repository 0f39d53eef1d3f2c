import { Module } from '@nestjs/common';
import { ExportersController } from './exporters.controller.js';

@Module({ controllers: [ExportersController] })
export class ExportersModule {}
