import { Module } from '@nestjs/common';
import { FirstAdmin } from './first-admin.js';
import { MeController } from './me.controller.js';
import { TokensController } from './tokens.controller.js';
import { UsersController } from './users.controller.js';

@Module({ controllers: [MeController, UsersController, TokensController], providers: [FirstAdmin] })
export class AccountsModule {}
