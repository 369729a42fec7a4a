import { Module } from '@nestjs/common';
import { SiteRecords } from './site-records.service.js';
import { TerminalsService } from './terminals.service.js';

@Module({ providers: [TerminalsService, SiteRecords], exports: [TerminalsService, SiteRecords] })
export class DirectoryModule {}
