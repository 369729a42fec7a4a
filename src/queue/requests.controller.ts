import { Body, Controller, Get, Param, Post, Query } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { type Caller, CallerOf, checkMayForce } from '../platform/http/caller.js';
import { Answers, API, STAFF } from '../platform/http/route.js';
import { OperatorService } from './operator.service.js';
import { type Resume, resumeSchema } from './printing/print.schema.js';
import { QueueViews } from './queue-views.service.js';
import {
  type Confirmation,
  confirmSchema,
  type Move,
  moveSchema,
  prioritySchema,
  type RequestDetail,
  requestDetailSchema,
  requestIdField,
  type RequestQuery,
  requestQuerySchema,
  type RequestView,
  requestViewSchema,
  type Resolution,
  resolveSchema,
  type Watch,
  watchSchema,
} from './request.schema.js';

const Id = (): ParameterDecorator => Param('id', { schema: requestIdField });

@ApiTags('requests')
@Controller(`${API}/requests`)
export class RequestsController {
  constructor(
    private readonly views: QueueViews,
    private readonly operator: OperatorService,
  ) {}

  @Get()
  @Answers(STAFF, 'One page of requests, oldest first', requestViewSchema.array())
  list(@Query({ schema: requestQuerySchema }) query: RequestQuery): Promise<RequestView[]> {
    return this.views.list(query);
  }

  @Post('watch')
  @Answers(STAFF, 'Wait until these requests have ended or are in doubt', requestViewSchema.array())
  watch(@Body({ schema: watchSchema }) watch: Watch): Promise<RequestView[]> {
    return this.views.watch(watch);
  }

  @Get(':id')
  @Answers(STAFF, 'A request with each of its attempts', requestDetailSchema)
  detail(@Id() id: number): Promise<RequestDetail> {
    return this.views.detail(id);
  }

  @Post(':id/cancel')
  @Answers(STAFF, 'Cancel, also in mid-transfer', requestViewSchema)
  cancel(@Id() id: number, @CallerOf() caller: Caller): Promise<RequestView> {
    return this.operator.cancel(id, caller.actor);
  }

  @Post(':id/front')
  @Answers(STAFF, 'Move to the front of its queue', requestViewSchema)
  front(@Id() id: number, @CallerOf() caller: Caller): Promise<RequestView> {
    return this.operator.front(id, caller.actor);
  }

  @Post(':id/move')
  @Answers(STAFF, 'Move to another terminal', requestViewSchema)
  move(@Id() id: number, @Body({ schema: moveSchema }) move: Move, @CallerOf() caller: Caller): Promise<RequestView> {
    checkMayForce(caller, move.force);
    return this.operator.move(id, move, caller.actor);
  }

  @Post(':id/priority')
  @Answers(STAFF, 'Change the priority', requestViewSchema)
  priority(
    @Id() id: number,
    @Body({ schema: prioritySchema }) body: { priority: number },
    @CallerOf() caller: Caller,
  ): Promise<RequestView> {
    return this.operator.prioritise(id, body.priority, caller.actor);
  }

  @Post(':id/confirm')
  @Answers(STAFF, 'Let a waiting request go on', requestViewSchema)
  confirm(
    @Id() id: number,
    @Body({ schema: confirmSchema.default({}) }) body: Confirmation,
    @CallerOf() caller: Caller,
  ): Promise<RequestView> {
    return this.operator.confirm(id, caller.actor, body.last);
  }

  @Post(':id/resume')
  @Answers(STAFF, 'Go on printing after a failure', requestViewSchema)
  resume(
    @Id() id: number,
    @Body({ schema: resumeSchema.default({}) }) from: Resume,
    @CallerOf() caller: Caller,
  ): Promise<RequestView> {
    return this.operator.resume(id, from, caller.actor);
  }

  @Post(':id/test-print')
  @Answers(STAFF, 'Print a test page, and wait again', requestViewSchema)
  testPrint(@Id() id: number, @CallerOf() caller: Caller): Promise<RequestView> {
    return this.operator.testPrint(id, caller.actor);
  }

  @Post(':id/resolve')
  @Answers(STAFF, 'Decide a request that is in doubt', requestViewSchema)
  resolve(
    @Id() id: number,
    @Body({ schema: resolveSchema }) body: { as: Resolution },
    @CallerOf() caller: Caller,
  ): Promise<RequestView> {
    return this.operator.resolve(id, body.as, caller.actor);
  }
}
