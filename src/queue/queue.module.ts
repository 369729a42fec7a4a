import { Module } from '@nestjs/common';
import { EntriesModule } from '../entries/entries.module.js';
import { Activities } from './activity.service.js';
import { ClaimService } from './claim.service.js';
import { Followers } from './followers.service.js';
import { IssueService } from './issue.service.js';
import { OperatorService } from './operator.service.js';
import { QueueViews } from './queue-views.service.js';
import { RequestsController } from './requests.controller.js';
import { RequestsService } from './requests.service.js';
import { SettleService } from './settle.service.js';

const shared = [
  RequestsService,
  IssueService,
  ClaimService,
  SettleService,
  Followers,
  Activities,
  QueueViews,
  OperatorService,
];

@Module({
  imports: [EntriesModule],
  controllers: [RequestsController],
  providers: shared,
  exports: shared,
})
export class QueueModule {}
