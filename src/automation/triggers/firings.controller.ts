import { Controller, Get, Param, Post, Query } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { z } from 'zod';
import { type Caller, CallerOf } from '../../platform/http/caller.js';
import { Answers, API, STAFF } from '../../platform/http/route.js';
import { rowIdField } from '../fields.schema.js';
import { JobFolders } from '../jobs/job-folders.service.js';
import {
  type FiringDetail,
  firingDetailSchema,
  type FiringQuery,
  firingQuerySchema,
  type FiringView,
  firingViewSchema,
} from './firing.schema.js';
import { Firings } from './firings.service.js';

const Id = (): ParameterDecorator => Param('id', { schema: rowIdField });

@ApiTags('triggers')
@Controller(API)
export class FiringsController {
  constructor(
    private readonly firings: Firings,
    private readonly folders: JobFolders,
  ) {}

  @Get('firings')
  @Answers(STAFF, 'One page of what triggers, alerts and index pages did, newest first', firingViewSchema.array())
  list(@Query({ schema: firingQuerySchema }) query: FiringQuery): Promise<FiringView[]> {
    return this.firings.list(query);
  }

  @Get('firings/:id')
  @Answers(STAFF, "A firing with its job's output", firingDetailSchema)
  detail(@Id() id: number): Promise<FiringDetail> {
    return this.firings.detail(id);
  }

  @Post('firings/:id/rerun')
  @Answers(STAFF, 'Start again one that has not succeeded', firingDetailSchema)
  rerun(@Id() id: number, @CallerOf() caller: Caller): Promise<FiringDetail> {
    return this.firings.rerun(id, caller.actor);
  }

  @Get('jobs')
  @Answers(STAFF, "The executables in the home's jobs/", z.string().array())
  jobs(): string[] {
    return this.folders.names();
  }
}
