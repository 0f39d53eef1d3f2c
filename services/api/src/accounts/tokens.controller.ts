import { Controller, Delete, Get, HttpCode, Inject, Post } from '@nestjs/common';
import { z } from 'zod';
import { Accounts } from '../../../../libs/accounts/accounts.js';
import { tokenSchema, type Token } from '../../../../libs/accounts/token-store.js';
import { labelSchema } from '../../../../libs/accounts/user.js';
import { Access } from '../auth/access.js';
import { CurrentCaller, type Caller } from '../auth/caller.js';
import { HttpError } from '../http/http-error.js';
import { Describe, Valid } from '../http/valid.js';

const idParams = z.object({ id: z.string() });

const newTokenSchema = z.strictObject({
  name: labelSchema.min(1, 'expected a name').describe('What it is for'),
  expires: z
    .number()
    .int()
    .refine((time) => time > Date.now() / 1000, 'expected a time in the future')
    .nullable()
    .default(null)
    .describe('Unix seconds; null for never'),
});

const issuedSchema = tokenSchema.extend({ token: z.string().describe('Shown only now. Send it as a Bearer token') });

@Controller('api/v1/tokens')
@Access('user')
export class TokensController {
  constructor(@Inject(Accounts) private readonly accounts: Accounts) {}

  @Get()
  @Describe("List your API tokens; an administrator sees everyone's", z.array(tokenSchema))
  list(@CurrentCaller() caller: Caller): Promise<Token[]> {
    return this.accounts.tokens.list(caller.role === 'administrator' ? undefined : caller.name);
  }

  @Post()
  @Describe('Make an API token that acts with your rights', issuedSchema)
  create(
    @Valid('body', newTokenSchema) { name, expires }: z.infer<typeof newTokenSchema>,
    @CurrentCaller() caller: Caller,
  ): Promise<z.infer<typeof issuedSchema>> {
    if (caller.via === 'open') throw new HttpError('conflict', 'the login is turned off, so you need no token');
    // Otherwise revoking a stolen token would not be enough.
    if (caller.via === 'token') throw new HttpError('forbidden', 'a token cannot make another; use your password');
    return this.accounts.tokens.create(caller.name, name, expires);
  }

  @Delete(':id')
  @HttpCode(204)
  @Describe('Revoke an API token')
  async revoke(
    @Valid('params', idParams) { id }: z.infer<typeof idParams>,
    @CurrentCaller() caller: Caller,
  ): Promise<void> {
    const matches = (await this.list(caller)).filter((token) => token.id === id);
    if (matches.length === 0) throw new HttpError('not-found', `there is no token "${id}"`);
    await this.accounts.tokens.revoke(matches);
  }
}
