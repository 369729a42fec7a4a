import { Module } from '@nestjs/common';
import { EntriesModule } from '../entries/entries.module.js';
import { MetricsController } from './metrics/metrics.controller.js';
import { Metrics } from './metrics/metrics.service.js';
import { Retention } from './retention/retention.service.js';

@Module({ imports: [EntriesModule], controllers: [MetricsController], providers: [Metrics, Retention] })
export class OperationsModule {}
