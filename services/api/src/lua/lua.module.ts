import { Module } from '@nestjs/common';
import { Callbacks } from './callbacks/callbacks.js';
import { HOST_SERVICE_CLASSES } from './host/index.js';
import { HOST_SERVICES, type HostService } from './host/service.js';
import { PagesController } from './pages.controller.js';
import { Scripts } from './scripts.js';

@Module({
  controllers: [PagesController],
  providers: [
    ...HOST_SERVICE_CLASSES,
    { provide: HOST_SERVICES, inject: HOST_SERVICE_CLASSES, useFactory: (...services: HostService[]) => services },
    Scripts,
    Callbacks,
  ],
  exports: [Scripts],
})
export class LuaModule {}
