import { Controller, Get, Query } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { z } from 'zod';
import { type Caller, CallerOf } from '../platform/http/caller.js';
import { Answers, API, EVERYONE, STAFF } from '../platform/http/route.js';
import { ChoicesService } from './choices.service.js';
import { type Dashboard, dashboardSchema } from './dashboard.schema.js';
import { DashboardService } from './dashboard.service.js';
import { type LineQuery, lineQuerySchema, type Queues, queuesSchema } from './queues.schema.js';
import { QueuesService } from './queues.service.js';
import { RequestSearches } from './request-search.service.js';
import {
  type Choices,
  choicesSchema,
  type Page,
  pageOf,
  type RequestRow,
  requestRowSchema,
  type RequestSearch,
  requestSearchSchema,
} from './search.schema.js';

@ApiTags('console')
@Controller(API)
export class ConsoleOperationsController {
  constructor(
    private readonly figures: DashboardService,
    private readonly queues: QueuesService,
    private readonly requests: RequestSearches,
    private readonly names: ChoicesService,
  ) {}

  @Get('dashboard')
  @Answers(STAFF, "What needs attention, last night's transfers, and those of each hour", dashboardSchema)
  dashboard(): Promise<Dashboard> {
    return this.figures.read();
  }

  @Get('queues')
  @Answers(STAFF, 'The queues and their depths', queuesSchema)
  list(): Promise<Queues> {
    return this.queues.list();
  }

  @Get('queues/requests')
  @Answers(STAFF, 'One page of a queue, in running order', pageOf(requestRowSchema, z.string()))
  line(@Query({ schema: lineQuerySchema }) query: LineQuery): Promise<Page<RequestRow, string>> {
    return this.queues.line(query);
  }

  @Get('search/requests')
  @Answers(STAFF, 'One page of matching requests, newest first', pageOf(requestRowSchema))
  search(@Query({ schema: requestSearchSchema }) filter: RequestSearch): Promise<Page<RequestRow>> {
    return this.requests.search(filter);
  }

  @Get('choices')
  @Answers(EVERYONE, 'The files, subscribers and terminals that the caller can choose from', choicesSchema)
  choices(@CallerOf() caller: Caller): Promise<Choices> {
    return this.names.read(caller.principal);
  }
}
