import { Module } from '@nestjs/common';
import { IntakeConsumers } from './consumers.js';
import { Intake } from './intake.js';

/** Import this to register an IntakeConsumer, or to wait with `Intake.caughtUp` before answering a query. */
@Module({ providers: [IntakeConsumers, Intake], exports: [IntakeConsumers, Intake] })
export class IntakeModule {}
