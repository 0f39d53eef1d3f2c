import { Module } from '@nestjs/common';
import { ExportModule } from '../export/export.module.js';
import { InterfacesModule } from '../interfaces/interfaces.module.js';
import { HistoryFeed } from './history-feed.js';
import { IntakeService } from './intake.service.js';

@Module({
  imports: [InterfacesModule, ExportModule],
  providers: [HistoryFeed, IntakeService],
  exports: [HistoryFeed, IntakeService],
})
export class IntakeModule {}
