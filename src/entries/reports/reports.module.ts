import { Global, Module } from '@nestjs/common';
import { ControlSequences } from '../../directory/control-sequences.service.js';
import { DirectoryModule } from '../../directory/directory.module.js';
import { EntriesModule } from '../entries.module.js';
import { ReportChecks } from './report-checks.service.js';
import { ReportContent } from './report-content.service.js';

const shared = [ControlSequences, ReportContent];

/** Global, since it builds on the payload store while extractions build on it. */
@Global()
@Module({ imports: [DirectoryModule, EntriesModule], providers: [...shared, ReportChecks], exports: shared })
export class ReportsModule {}
