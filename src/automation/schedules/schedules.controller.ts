import { Body, Controller, Get, Param, Post, Query } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { idField } from '../../formats/fields.schema.js';
import { type Caller, CallerOf } from '../../platform/http/caller.js';
import { Answers, API, STAFF } from '../../platform/http/route.js';
import { rowIdField } from '../fields.schema.js';
import { RunCanceller } from './run-canceller.service.js';
import {
  type Cancel,
  cancelSchema,
  type NextQuery,
  nextQuerySchema,
  type NextTimes,
  nextTimesSchema,
  type Preview,
  previewSchema,
  type Rerun,
  rerunSchema,
  type RunDetail,
  runDetailSchema,
  type RunQuery,
  runQuerySchema,
  type RunView,
  runViewSchema,
  type ScheduleView,
  scheduleViewSchema,
} from './run.schema.js';
import { Runs } from './runs.service.js';
import { Schedules } from './schedules.service.js';

const ScheduleId = (): ParameterDecorator => Param('id', { schema: idField });
const RunId = (): ParameterDecorator => Param('id', { schema: rowIdField });

@ApiTags('schedules')
@Controller(API)
export class SchedulesController {
  constructor(
    private readonly schedules: Schedules,
    private readonly runs: Runs,
    private readonly canceller: RunCanceller,
  ) {}

  @Get('schedules')
  @Answers(STAFF, 'Every schedule, with its next time and last run', scheduleViewSchema.array())
  list(): Promise<ScheduleView[]> {
    return this.schedules.list();
  }

  @Post('schedules/preview')
  @Answers(STAFF, 'The next times of a schedule that is not saved', nextTimesSchema)
  preview(@Body({ schema: previewSchema }) preview: Preview): Promise<NextTimes> {
    return this.schedules.preview(preview);
  }

  @Get('schedules/:id/next')
  @Answers(STAFF, 'The next times of a schedule', nextTimesSchema)
  next(@ScheduleId() id: string, @Query({ schema: nextQuerySchema }) query: NextQuery): Promise<NextTimes> {
    return this.schedules.next(id, query);
  }

  @Post('schedules/:id/run')
  @Answers(STAFF, 'Start a run now. With an Idempotency-Key it starts once', runDetailSchema)
  runNow(@ScheduleId() id: string, @CallerOf() caller: Caller): Promise<RunDetail> {
    return this.schedules.runNow(id, caller);
  }

  @Get('runs')
  @Answers(STAFF, 'One page of runs, newest first', runViewSchema.array())
  listRuns(@Query({ schema: runQuerySchema }) query: RunQuery): Promise<RunView[]> {
    return this.runs.list(query);
  }

  @Get('runs/:id')
  @Answers(STAFF, "A run with its steps and each destination's result", runDetailSchema)
  run(@RunId() id: number): Promise<RunDetail> {
    return this.runs.detail(id);
  }

  @Post('runs/:id/cancel')
  @Answers(STAFF, 'Stop the step that is running, and start no other', runDetailSchema)
  cancel(
    @RunId() id: number,
    @Body({ schema: cancelSchema.default({}) }) body: Cancel,
    @CallerOf() caller: Caller,
  ): Promise<RunDetail> {
    return this.canceller.cancel(id, body, caller.actor);
  }

  @Post('runs/:id/rerun')
  @Answers(STAFF, 'Go on from the step at which a run stopped', runDetailSchema)
  rerun(
    @RunId() id: number,
    @Body({ schema: rerunSchema.default({}) }) body: Rerun,
    @CallerOf() caller: Caller,
  ): Promise<RunDetail> {
    return this.runs.rerun(id, body, caller.actor);
  }
}
