import { Module } from '@nestjs/common';
import { AlertsModule } from '../alerts/alerts.module.js';
import { ExportController } from './export.controller.js';

@Module({ imports: [AlertsModule], controllers: [ExportController] })
export class ExportModule {}
