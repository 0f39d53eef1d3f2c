import { Controller, Get, Inject, Res } from '@nestjs/common';
import type { Response } from 'express';
import { Health } from '../../../../libs/service/health.js';
import { Access } from '../auth/access.js';

@Controller()
@Access('public')
export class HealthController {
  constructor(@Inject(Health) private readonly health: Health) {}

  @Get('healthz')
  alive(@Res() response: Response): void {
    response.type('text').send('ok\n');
  }

  @Get('readyz')
  ready(@Res() response: Response): void {
    const blockers = this.health.blockers();
    response
      .status(blockers.length > 0 ? 503 : 200)
      .type('text')
      .send(`${blockers.join('\n') || 'ok'}\n`);
  }
}
