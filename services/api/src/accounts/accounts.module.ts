import { Module } from '@nestjs/common';
import { AccountKeeper } from './account-keeper.js';
import { MeController } from './me.controller.js';
import { TokensController } from './tokens.controller.js';
import { UsersController } from './users.controller.js';

@Module({ controllers: [MeController, UsersController, TokensController], providers: [AccountKeeper] })
export class AccountsModule {}
