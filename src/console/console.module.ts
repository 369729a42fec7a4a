import { Module } from '@nestjs/common';
import { BatchModule } from '../batch/batch.module.js';
import { DirectoryModule } from '../directory/directory.module.js';
import { EntriesModule } from '../entries/entries.module.js';
import { QueueModule } from '../queue/queue.module.js';
import { EntryAttributes } from './attributes.service.js';
import { ChoicesService } from './choices.service.js';
import { DashboardService } from './dashboard.service.js';
import { DeskController } from './desk.controller.js';
import { DeskService } from './desk.service.js';
import { ConsoleEntriesController } from './entries.controller.js';
import { EntryOverviews } from './entry-overview.service.js';
import { EntrySearches } from './entry-search.service.js';
import { ConsoleOperationsController } from './operations.controller.js';
import { OwnDevices } from './own-devices.service.js';
import { Previews } from './previews.service.js';
import { QueuesService } from './queues.service.js';
import { RequestSearches } from './request-search.service.js';

@Module({
  imports: [DirectoryModule, EntriesModule, QueueModule, BatchModule],
  controllers: [ConsoleEntriesController, ConsoleOperationsController, DeskController],
  providers: [
    ...[EntrySearches, RequestSearches, EntryOverviews, EntryAttributes, Previews, ChoicesService],
    ...[DashboardService, QueuesService, DeskService, OwnDevices],
  ],
})
export class ConsoleModule {}
