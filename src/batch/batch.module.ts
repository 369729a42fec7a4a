import { Module } from '@nestjs/common';
import { EntriesModule } from '../entries/entries.module.js';
import { QueueModule } from '../queue/queue.module.js';
import { CommandsController } from './commands.controller.js';
import { Receipts } from './receipts.service.js';
import { RequestCommands } from './request-commands.service.js';
import { StoreService } from './store.service.js';

@Module({
  imports: [EntriesModule, QueueModule],
  controllers: [CommandsController],
  providers: [Receipts, StoreService, RequestCommands],
})
export class BatchModule {}
