import { Module } from '@nestjs/common';
import { IntakeModule } from '../intake/intake.module.js';
import { JobsModule } from '../jobs/jobs.module.js';
import { SeriesReading } from './series-reading.js';
import { SeriesWriting } from './series-writing.js';

@Module({ imports: [IntakeModule, JobsModule], providers: [SeriesWriting, SeriesReading] })
export class SeriesModule {}
