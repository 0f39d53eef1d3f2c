import { Module } from '@nestjs/common';
import { InterfacesModule } from '../interfaces/interfaces.module.js';
import { AlertsService } from './alerts.service.js';

/** Raises the alerts of the live interfaces. The api shows and delivers them. */
@Module({ imports: [InterfacesModule], providers: [AlertsService] })
export class AlertsModule {}
