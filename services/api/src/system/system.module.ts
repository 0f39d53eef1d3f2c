import { Module } from '@nestjs/common';
import { HealthController } from './health.controller.js';
import { PreferencesController } from './preferences.controller.js';
import { SystemStatus } from './system-status.js';
import { SystemController } from './system.controller.js';

@Module({ controllers: [HealthController, SystemController, PreferencesController], providers: [SystemStatus] })
export class SystemModule {}
