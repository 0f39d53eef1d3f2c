import { Controller, Delete, HttpCode, Inject, Put } from '@nestjs/common';
import { z } from 'zod';
import { labelSchema } from '../../../../libs/accounts/user.js';
import { networkMatcher } from '../../../../libs/net/cidr.js';
import { canonicalAddress } from '../../../../libs/net/ip.js';
import { HostLabels } from '../../../../libs/redis/host-labels.js';
import { Access } from '../auth/access.js';
import { CurrentCaller, type Caller } from '../auth/caller.js';
import { HttpError } from '../http/http-error.js';
import { Describe, Valid } from '../http/valid.js';

const addressParams = z.object({ ip: z.string().transform(canonicalAddress).pipe(z.string('expected an IP address')) });
type AddressParams = z.infer<typeof addressParams>;

const labelBody = z.strictObject({ label: labelSchema.describe('Empty removes it') });
const labelledSchema = z.object({ ip: z.string(), label: z.string().nullable() });

@Controller('api/v1/host-labels/:ip')
@Access('admin')
export class HostLabelsController {
  constructor(@Inject(HostLabels) private readonly labels: HostLabels) {}

  @Put()
  @Describe('Name an address, on every interface', labelledSchema)
  async set(
    @Valid('params', addressParams) { ip }: AddressParams,
    @Valid('body', labelBody) { label }: z.infer<typeof labelBody>,
    @CurrentCaller() caller: Caller,
  ): Promise<z.infer<typeof labelledSchema>> {
    await this.store(ip, label || null, caller);
    return { ip, label: label || null };
  }

  @Delete()
  @HttpCode(204)
  @Describe('Remove the name that was given to an address')
  remove(@Valid('params', addressParams) { ip }: AddressParams, @CurrentCaller() caller: Caller): Promise<void> {
    return this.store(ip, null, caller);
  }

  private async store(ip: string, label: string | null, { scope }: Caller): Promise<void> {
    if (scope && !networkMatcher(scope)(ip)) throw new HttpError('forbidden', `${ip} is outside your networks`);
    await this.labels.set(ip, label);
  }
}
