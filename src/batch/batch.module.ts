import { Module } from '@nestjs/common';
import { EntriesModule } from '../entries/entries.module.js';
import { ReportsModule } from '../entries/reports/reports.module.js';
import { QueueModule } from '../queue/queue.module.js';
import { CommandsController } from './commands.controller.js';
import { ListingsController } from './listings/listings.controller.js';
import { Listings } from './listings/listings.service.js';
import { Receipts } from './receipts.service.js';
import { ReportIntake } from './report-intake.service.js';
import { ReportsController } from './reports.controller.js';
import { RequestCommands } from './request-commands.service.js';
import { StoreService } from './store.service.js';
import { TerminalInfoController } from './terminal-info.controller.js';
import { TerminalInfoService } from './terminal-info.service.js';
import { UploadService } from './upload.service.js';

@Module({
  imports: [EntriesModule, ReportsModule, QueueModule],
  controllers: [CommandsController, ReportsController, ListingsController, TerminalInfoController],
  providers: [Receipts, Listings, ReportIntake, StoreService, RequestCommands, UploadService, TerminalInfoService],
  exports: [UploadService, StoreService, RequestCommands],
})
export class BatchModule {}
