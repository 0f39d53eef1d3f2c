import { Controller, Delete, Get, HttpCode, Inject, Patch, Post, UseInterceptors } from '@nestjs/common';
import { z } from 'zod';
import { Accounts } from '../../../../libs/accounts/accounts.js';
import {
  labelSchema,
  networksSchema,
  passwordSchema,
  ROLES,
  splitNetworks,
  userNameSchema,
} from '../../../../libs/accounts/user.js';
import { Access } from '../auth/access.js';
import { CurrentCaller, type Caller } from '../auth/caller.js';
import { HttpError } from '../http/http-error.js';
import { Describe, Valid } from '../http/valid.js';
import { userView, userViewSchema, type UserView } from '../../../../libs/accounts/user-view.js';
import { WriteBackInterceptor } from './write-back.interceptor.js';

const nameParams = z.object({ name: userNameSchema });
type NameParams = z.infer<typeof nameParams>;

const changesSchema = z.strictObject({
  password: passwordSchema.optional(),
  fullName: labelSchema.optional(),
  role: z.enum(ROLES).optional(),
  allowedNetworks: z
    .preprocess((value) => (typeof value === 'string' ? splitNetworks(value) : value), networksSchema.nullable())
    .optional()
    .describe('A list, or text with commas. Null or empty for every network'),
});
const newUserSchema = changesSchema.extend({ name: userNameSchema, password: passwordSchema });

@Controller('api/v1/users')
@Access('admin')
@UseInterceptors(WriteBackInterceptor)
export class UsersController {
  constructor(@Inject(Accounts) private readonly accounts: Accounts) {}

  @Get()
  @Describe('List the users', z.array(userViewSchema))
  async list(): Promise<UserView[]> {
    return (await this.accounts.users.list()).map(userView);
  }

  @Post()
  @Describe('Add a user, who is unprivileged unless you say otherwise', userViewSchema)
  async add(@Valid('body', newUserSchema) { name, ...settings }: z.infer<typeof newUserSchema>): Promise<UserView> {
    return userView(await this.accounts.add(name, settings));
  }

  @Patch(':name')
  @Describe("Change a user. A new password ends the user's sessions", userViewSchema)
  async change(
    @Valid('params', nameParams) { name }: NameParams,
    @Valid('body', changesSchema) changes: z.infer<typeof changesSchema>,
  ): Promise<UserView> {
    return userView(await this.accounts.change(name, changes));
  }

  @Delete(':name')
  @HttpCode(204)
  @Describe('Remove a user, with their sessions and tokens')
  async remove(@Valid('params', nameParams) { name }: NameParams, @CurrentCaller() caller: Caller): Promise<void> {
    if (name === caller.name) throw new HttpError('conflict', 'you cannot remove yourself');
    await this.accounts.remove(name);
  }
}
