import { Module } from '@nestjs/common';
import { DirectoryModule } from '../directory/directory.module.js';
import { BankFilesController } from './bank/bank-files.controller.js';
import { BankIntake } from './bank/bank-intake.service.js';
import { BankLedger } from './bank/bank-ledger.service.js';
import { BankReview } from './bank/bank-review.service.js';
import { Conversion } from './conversion.service.js';
import { EntriesController } from './entries.controller.js';
import { EntriesService } from './entries.service.js';
import { EntryRecords } from './entry-records.service.js';
import { ExtractionContent } from './extraction-content.service.js';
import { ExtractionsController } from './extractions.controller.js';
import { ExtractionsService } from './extractions.service.js';
import { Happenings } from './happenings.service.js';
import { Intake } from './intake.service.js';
import { OutputsService } from './outputs.service.js';
import { PayloadStore } from './payload-store.service.js';
import { PurgeService } from './purge.service.js';
import { Spool } from './spool.service.js';

const shared = [
  PayloadStore,
  Spool,
  Conversion,
  Intake,
  Happenings,
  EntriesService,
  OutputsService,
  PurgeService,
  EntryRecords,
  ExtractionContent,
  ExtractionsService,
];

@Module({
  imports: [DirectoryModule],
  controllers: [EntriesController, ExtractionsController, BankFilesController],
  providers: [...shared, BankIntake, BankLedger, BankReview],
  exports: shared,
})
export class EntriesModule {}
