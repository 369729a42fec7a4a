import { Module } from '@nestjs/common';
import { TerminalsService } from './terminals.service.js';

@Module({ providers: [TerminalsService], exports: [TerminalsService] })
export class DirectoryModule {}
