import { Module } from '@nestjs/common';
import { DirectoryModule } from '../directory/directory.module.js';
import { EntriesModule } from '../entries/entries.module.js';
import { RecordEditor } from './record-editor.service.js';
import { RecordReader } from './record-reader.service.js';
import { RecordsController } from './records.controller.js';
import { SiteController } from './site.controller.js';
import { SiteService } from './site.service.js';
import { TerminalOrder } from './terminal-order.service.js';

@Module({
  imports: [DirectoryModule, EntriesModule],
  controllers: [SiteController, RecordsController],
  providers: [SiteService, RecordReader, RecordEditor, TerminalOrder],
})
export class SiteModule {}
