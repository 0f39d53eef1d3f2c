import { Controller, Get, Inject, Patch } from '@nestjs/common';
import { z } from 'zod';
import { PREFERENCES, PreferenceStore, type Preferences } from '../../../../libs/redis/preferences.js';
import { Access } from '../auth/access.js';
import { Describe, Valid } from '../http/valid.js';

const preferencesSchema = z.strictObject(
  Object.fromEntries(
    Object.entries(PREFERENCES).map(([name, { min, max, fallback, help }]) => [
      name,
      z.number().int().min(min).max(max).meta({ description: help, default: fallback }),
    ]),
  ),
);

@Controller('api/v1/preferences')
@Access('admin')
export class PreferencesController {
  constructor(@Inject(PreferenceStore) private readonly store: PreferenceStore) {}

  @Get()
  @Describe('The settings that can change while wiretop runs', preferencesSchema)
  show(): Promise<Preferences> {
    return this.store.read();
  }

  @Patch()
  @Describe('Change some settings', preferencesSchema)
  async change(@Valid('body', preferencesSchema.partial()) changes: Partial<Preferences>): Promise<Preferences> {
    await this.store.write(changes);
    return this.store.read();
  }
}
