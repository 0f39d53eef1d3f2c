import { Controller, Delete, Get, HttpCode, Inject, Post, UseGuards } from '@nestjs/common';
import { z } from 'zod';
import { newId } from '../../../../libs/alerts/ids.js';
import { muteSchema, typeSchema, type Mute } from '../../../../libs/alerts/schemas.js';
import { AlertSettings } from '../../../../libs/alerts/settings-store.js';
import { Access } from '../auth/access.js';
import { CurrentCaller, type Caller } from '../auth/caller.js';
import { addressOrNetworkSchema } from '../http/schemas.js';
import { Describe, Valid } from '../http/valid.js';
import { allNetworks } from './all-networks.guard.js';
import { entryParams, notFound, optionalLabel, orNull, type EntryParams } from './requests.js';

const MAX_SECONDS = 366 * 86_400;

const endSchema = orNull(addressOrNetworkSchema);

const muteBody = z
  .strictObject({
    type: orNull(typeSchema),
    risk: optionalLabel.describe('One flow risk, by name'),
    host: endSchema.describe('An address or network, at either end'),
    peer: endSchema.describe('The same, at the other end'),
    seconds: orNull(z.number().int().min(1).max(MAX_SECONDS)).describe('How long it lasts; null for good'),
    note: optionalLabel,
  })
  .refine(({ type, risk, host, peer }) => type || risk || host || peer, 'expected a type, a risk or a host');

@Controller('api/v1/alert-mutes')
@Access('admin')
@UseGuards(allNetworks)
export class MutesController {
  constructor(@Inject(AlertSettings) private readonly settings: AlertSettings) {}

  @Get()
  @Describe('The mutes in force', z.array(muteSchema))
  list(): Promise<Mute[]> {
    return this.settings.activeMutes();
  }

  @Post()
  @Describe('Mute the alerts of a type, a host or a pair', muteSchema)
  async add(
    @Valid('body', muteBody) { seconds, ...body }: z.infer<typeof muteBody>,
    @CurrentCaller() { name }: Caller,
  ): Promise<Mute> {
    const mute = { id: newId(), ...body, until: seconds === null ? null : Date.now() / 1000 + seconds, by: name };
    await this.settings.mutes.put(mute);
    return mute;
  }

  @Delete(':entry')
  @HttpCode(204)
  @Describe('End a mute')
  async remove(@Valid('params', entryParams) { entry }: EntryParams): Promise<void> {
    if (!(await this.settings.mutes.remove(entry))) throw notFound('mute', entry);
  }
}
