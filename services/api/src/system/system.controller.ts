import { Controller, Get, Inject } from '@nestjs/common';
import { z } from 'zod';
import type { Options } from '../../../../libs/options/options.js';
import { productVersion } from '../../../../libs/runtime/install.js';
import { OPTIONS } from '../../../../libs/service/tokens.js';
import { Access } from '../auth/access.js';
import { Describe } from '../http/valid.js';
import { SystemStatus, systemSchema, type SystemView } from './system-status.js';

const aboutSchema = z.object({
  name: z.string(),
  version: z.string(),
  license: z.string(),
  node: z.string(),
  platform: z.string(),
  uptime: z.number().describe('Seconds since this api process started'),
  time: z.number(),
  loginDisabled: z.boolean(),
});

@Controller('api/v1')
export class SystemController {
  private readonly version = productVersion();

  constructor(
    @Inject(SystemStatus) private readonly status: SystemStatus,
    @Inject(OPTIONS) private readonly options: Options,
  ) {}

  @Get('system')
  @Access('admin')
  @Describe('Each service and source, with backlogs, drops and problems', systemSchema)
  system(): Promise<SystemView> {
    return this.status.read();
  }

  @Get('about')
  @Access('user')
  @Describe('Versions', aboutSchema)
  about(): z.infer<typeof aboutSchema> {
    return {
      name: 'wiretop',
      version: this.version,
      license: 'MIT',
      node: process.versions.node,
      platform: `${process.platform} ${process.arch}`,
      uptime: Math.floor(process.uptime()),
      time: Math.floor(Date.now() / 1000),
      loginDisabled: this.options.disableLogin !== null,
    };
  }
}
