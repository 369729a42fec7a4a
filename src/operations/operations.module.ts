import { Module } from '@nestjs/common';
import { EntriesModule } from '../entries/entries.module.js';
import { QueueModule } from '../queue/queue.module.js';
import { RestoredController } from './backup/restored.controller.js';
import { RestoredRequests } from './backup/restored.service.js';
import { MetricsController } from './metrics/metrics.controller.js';
import { Metrics } from './metrics/metrics.service.js';
import { Retention } from './retention/retention.service.js';

@Module({
  imports: [EntriesModule, QueueModule],
  controllers: [MetricsController, RestoredController],
  providers: [Metrics, Retention, RestoredRequests],
})
export class OperationsModule {}
